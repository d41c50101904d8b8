"""The part of the IBM 650 that the translation uses. Orders have their names in SOAP II.

A word is a sign and 10 digits. Read as an order, it is

    F F  D D D D  I I I I
     │      │        └ the address of the next order
     │      └ the data address, or where a branch goes if it is taken
     └ function

The accumulator has an upper and a lower word. Nearly every operand passes through the distributor.
Not used: the core store, floating point, table look-up, tapes and discs.
"""

from enum import IntEnum

WORD_DIGITS = 10
DRUM_WORDS = 2000

# The registers can be read through these addresses.
CONSOLE, DISTRIBUTOR, LOWER = 8000, 8001, 8002
INDEX = {"A": 8005, "B": 8006, "C": 8007}
# Adding a tag to an address makes the 650 add that index register to it.
TAG = {"A": 2000, "B": 4000, "C": 6000}

# A card passes through fixed words of a band of 50. We read through the last band.
READ_AREA = range(1951, 1961)
PUNCH_AREAS = [range(band + 27, band + 37) for band in range(0, DRUM_WORDS, 50)]


class Function(IntEnum):
    NOP = 0
    HLT = 1
    DIV = 14  # the quotient in the lower, the remainder in the upper
    ALO = 15  # add to the lower
    SLO = 16  # subtract from it
    AML = 17  # add the magnitude
    SML = 18  # subtract the magnitude
    MPY = 19  # multiply the upper; the product fills both words
    STL = 20  # store the lower
    STU = 21  # store the upper
    STD = 24  # store the distributor
    SLT = 35  # shift left
    NZE = 45  # branch if the accumulator is not zero
    BMI = 46  # branch if it is minus, as a zero can be
    RAU = 60  # reset the accumulator, and add to the upper
    RSU = 61  # reset, and subtract from the upper
    RAL = 65  # reset, and add to the lower
    RSL = 66  # reset, and subtract from the lower
    RAM = 67  # reset, and add the magnitude to the lower
    LDD = 69  # load the distributor
    RD1 = 70  # read a card; after a load card, go to the data address
    WR1 = 71  # punch a card

    # For index register A, B or C. The data address is itself the amount, unless it names a
    # register, whose contents are then the amount.
    NZA, NZB, NZC = 40, 42, 48  # branch if it is not zero
    BMA, BMB, BMC = 41, 43, 49  # branch if it is minus
    AXA, AXB, AXC = 50, 52, 58  # add to it
    SXA, SXB, SXC = 51, 53, 59  # subtract from it
    RAA, RAB, RAC = 80, 82, 88  # reset it, and add


def order(function: Function, data: int, following: int) -> int:
    """Return the word for an order, given its data address and the next order's address."""
    return (function * 10_000 + data) * 10_000 + following
