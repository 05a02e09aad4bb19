"""Solvers for production routing.

Inside them periods count from 0, and quantities are scaled to whole numbers.
"""
