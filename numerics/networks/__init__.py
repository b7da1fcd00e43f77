"""Weighted directed networks. Throughout the code, `weights[source, target]`."""
