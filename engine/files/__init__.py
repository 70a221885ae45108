"""Readers for models and images."""
