"""Solvers in any language: a program that reads an instance file and prints plans."""
