"""Compiling, random numbers, threads and memory: nothing about rumors."""
