"""Comparing two fits of any kind."""

from ..core.inference import compare
from ..core.inference.compare import LikelihoodRatio
from ..core.inference.fit import Fit
from ..core.warning import warn_of
from .signatures import spelt_out


@spelt_out
def likelihood_ratio(simpler: Fit, fuller: Fit) -> LikelihoodRatio:
    """χ² = 2 (nll of the simpler − nll of the fuller), for a model that is a special case of another.

    If the fuller fit allows for overdispersion, χ² is divided by its ĉ. If each animal has several sizes, the
    test is by animal. Models that are not nested have no p: compare their AIC. Checked against Govender & Birnie's
    test of tag shedding.

    Args:
        simpler: The fit with fewer free parameters.
        fuller: A fit to the same rows with more.

    Example:
        >>> tags = sw.load_dataset("dusky_recoveries")
        >>> round(sw.likelihood_ratio(sw.fit_recoveries(tags, shedding="shared"), sw.fit_recoveries(tags)).chi2, 1)
        7.3
    """
    test = compare.likelihood_ratio(simpler, fuller)
    warn_of(test.doubts)
    return test
