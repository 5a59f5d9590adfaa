"""The incident waves.

Read `regular`, and then `spectrum`. That takes its spreading from `directions`, and arrays in the
layout of wavespectra from `efth`.
"""
