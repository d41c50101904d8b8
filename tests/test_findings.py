"""The findings that people will quote still hold, and are of the programs that we ship."""

import pytest

import neac_qap
from benchmarks.fits import version_text
from tests.manual import ROOT, page

TEN = "grid:10:1"


@pytest.mark.parametrize("method", ["streaming", "differences"])
def test_regenerating_fits_at_n_10(method):
    result = neac_qap.solve(neac_qap.load(TEN), method=method)
    assert (result.n, result.store.capacity, result.fits, result.checked) == (10, 2048, True, True)


def test_the_stored_matrix_does_not_fit_at_n_10():
    result = neac_qap.solve(neac_qap.load(TEN), method="full-matrix")
    assert (result.status, result.fits) == ("store-exhausted", False)
    assert result.words_needed > 2048


@pytest.mark.parametrize("method", ["streaming", "differences"])
def test_the_example_with_a_deep_stack_does_not_fit(method):
    result = neac_qap.solve(neac_qap.load(ROOT / "docs/examples/deep-stack.dat"), method=method)
    assert (result.n, result.fits, result.words_needed) == (10, False, 2049)


def test_the_findings_are_of_this_version_and_these_programs():
    assert version_text() in page("docs/findings.md"), "measure the findings again"
