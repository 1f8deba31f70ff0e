"""Alerts: their causes, their life from opening to closing, and their delivery."""
