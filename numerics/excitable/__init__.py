"""Excitable networks: Larremore, Carpenter, Ott & Restrepo (2012)."""
