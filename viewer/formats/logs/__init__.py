"""Reads binary logs (ROS bags and PX4's ULog) through their own libraries."""
