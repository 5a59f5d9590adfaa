"""From records and fields to engineering quantities, whichever solver or flume gave them.

Read `harmonics` and `spectra`, and then `separation`, which uses both to part incident from
reflected waves. `berths` gives the statistics of a field over an area.
"""
