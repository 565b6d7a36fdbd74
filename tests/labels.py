"""Labels that trip readers and writers."""

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

sharing_a_folder = settings(
    max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
TRAPS = [
    "007",
    "7",
    "1.0",
    "NA",
    "=1+1",
    "'=1",
    "@ida",
    "-3",
    "#tag",
    "% off",
    " pad ",
    "$x^2$",
    "&amp;",
]
ONE_LINE = st.sampled_from(TRAPS) | st.text("ab é山🙂,;|'<>&[]{}=#*-", min_size=1, max_size=5)
AWKWARD = ONE_LINE | st.text('a"\\\n\r\t', min_size=1, max_size=4)
