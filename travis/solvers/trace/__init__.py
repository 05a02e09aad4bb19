"""The record of a run: writing it, replaying it, and its search tree."""
