from .evidence import Verdict as Verdict
from .runner import run as run
