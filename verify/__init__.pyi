from .evidence import Verdict as Verdict
from .fitting.api import fit as fit
from .jobs import check_file as check_file
from .jobs import check_formula as check_formula
from .jobs import check_samples as check_samples
from .judgement import assert_agrees as assert_agrees
from .runner import run as run
