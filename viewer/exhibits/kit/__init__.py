"""The building blocks of exhibits: their definition, their controls and shared drawing helpers."""
