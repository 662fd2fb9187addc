"""Objectives and constraints: how they are read, and how they rank designs."""
