"""The numbered items of each text that we worked from."""

from verify.coverage.texts import das_levina, ju, schuenemann

TEXTS = (schuenemann.TEXT, das_levina.PUBLISHED, das_levina.PREPRINT, ju.TEXT)
