"""The file of firms. Collecting by it is in tests/services."""

import pytest

from tests.support import IMO

NORTH = f'[[firm]]\nname = "North"\nships = [{IMO}]\n'
SOUTH = NORTH.replace("North", "South")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (NORTH * 2, "the firm North is listed twice"),
        (
            f'{NORTH}addresses = "A@x.example"\n{SOUTH}addresses = ["a@x.example"]',
            "the address a@x.example is listed twice",
        ),
        (f'{NORTH}addresses = ["*@x.example"]', "firm.0.addresses.0: '*@x.example' is not a plain address"),
        (NORTH.replace(str(IMO), str(IMO + 1)), f"firm.0.ships.0: {IMO + 1} is not an IMO number"),
        ('[[firm]]\nname = "North"', "firm.0.ships: Field required"),
        (f'{NORTH}profile = "north"', "No profile 'north'"),
        (f'{NORTH}sftp = {{ connection = "c", path = "in" }}', "firm.0.sftp.0.path"),
        (
            f'{NORTH}s3 = {{ connection = "c", bucket = "b" }}\n'
            f'{SOUTH}s3 = {{ connection = "c", bucket = "b", folder = "s" }}',
            "s3:c/b/s lies within s3:c/b",
        ),
    ],
)
def test_a_fault_is_named_and_stops_no_file_of_the_operators(home, text, said):
    home.write("home/firms.toml", text)
    ran = home.run("firms")
    assert ran.status == 2 and said in ran.err
    home.register()
