"""Memory maps, which say what each word of a program's data holds, for the viewer.

fields                                what a map is, and helpers for making one
pairs, gilmore_lawler, enumeration    the maps of each kind of search
"""
