"""A small IBM 650, written apart from the translation, to hold the decks to.

It is unkind where the real one may be: the drum and the registers start full of rubbish, a zero
takes either sign, and an order that has no operand may spoil the distributor.

Run as a script it stands in for `i650 run.ini`.
"""

import os
import random
import re
import shutil
import subprocess
from pathlib import Path

WORD = 10**10
LAST_DIGITS = "0123456789", "?ABCDEFGHI", "!JKLMNOPQR"  # plain, with a 12 punch, with an 11 punch
INDEX_ORDERS = {
    **dict.fromkeys((40, 41, 50, 51, 80), 0),
    **dict.fromkeys((42, 43, 52, 53, 82), 1),
    **dict.fromkeys((48, 49, 58, 59, 88), 2),
}
SET_AN_INDEX = {function for function in INDEX_ORDERS if function >= 50}


def read_card(card):
    """Its eight words, and whether it is a load card."""
    assert len(card) == 80
    words = []
    for field in re.findall(".{10}", card):
        zone = next(digits for digits in LAST_DIGITS if field[9] in digits)
        magnitude = int(field[:9]) * 10 + zone.index(field[9])
        words.append(-magnitude if zone is LAST_DIGITS[2] else magnitude)
    return words, any(column in LAST_DIGITS[1] for column in card)


def punch_card(words):
    return "".join(
        f"{abs(word) // 10:09d}{LAST_DIGITS[2 * (word < 0)][abs(word) % 10]}" for word in words
    )


def split(accumulator):
    """The upper word and the lower, which share a sign."""
    upper, lower = divmod(abs(accumulator), WORD)
    return (-upper, -lower) if accumulator < 0 else (upper, lower)


class IBM650:
    def __init__(self, deck, console=70_1951_9999):
        self.rubbish = random.Random(650)
        self.drum = [self.rubbish.randrange(WORD) for _ in range(2000)]
        self.index = [self.rubbish.randrange(2000) for _ in range(3)]
        self.accumulator, self.distributor, self.console = 77 * WORD + 7, 7, console
        self.hopper, self.punched = deck.splitlines()[::-1], []
        self.used = set()  # drum addresses, once the loading is over
        self.obeyed, self.reused = set(), set()  # The second were obeyed, and then given a number.

    def read(self, address):
        if address < 2000:
            self.used.add(address)
            return self.drum[address]
        upper, lower = split(self.accumulator)
        registers = self.console, self.distributor, lower, upper, None, *self.index
        assert 8000 <= address <= 8007 and address != 8004, f"no address {address}"
        return registers[address - 8000]

    def operand(self, address):
        self.distributor = self.read(address)
        return self.distributor

    def write(self, address, word):
        self.used.add(address)
        if address in self.obeyed and word:
            self.reused.add(address)
        self.drum[address] = self.distributor = word

    def developed(self, address):
        if 2000 <= address < 8000:
            return (address % 2000 + self.index[address // 2000 - 1]) % 10_000
        return address

    def is_minus(self, number):
        return number < 0 or (number == 0 and self.rubbish.random() < 0.5)

    def run(self, most_orders=20_000_000):
        """From the console to a stop. Gives the first word of each punched card."""
        at, loading = 8000, True
        for _ in range(most_orders):
            if loading and at == 0:
                loading, self.used, self.obeyed, self.reused = False, set(), set(), set()
            word = self.read(at)
            self.obeyed.add(at)
            function, data, at = word // 10**8, word // 10**4 % 10**4, word % 10**4
            if function == 1:
                return [read_card(card)[0][0] for card in self.punched]
            data, at = self.developed(data), self.developed(at)
            if self.obey(function, data):
                at = data
            if function in (35, 70, 71) or (function in SET_AN_INDEX and data < 2000):
                self.distributor = self.rubbish.randrange(WORD)
        raise AssertionError("the 650 did not stop")

    def obey(self, function, data):
        """True if the next order is at the data address."""
        upper, lower = split(self.accumulator)
        if function in INDEX_ORDERS:
            return self.obey_index_order(function, data)
        if function in (15, 16, 17, 18, 65, 66, 67):
            word = self.operand(data)
            word = (abs(word) if function % 10 > 6 else word) * (1 if function % 2 else -1)
            self.accumulator = word + (self.accumulator if function < 60 else 0)
            assert abs(self.accumulator) < WORD, "a number passed ten digits"
        elif function in (60, 61):
            self.accumulator = self.operand(data) * WORD * (-1 if function % 2 else 1)
        elif function == 19:
            assert lower == 0
            self.accumulator = upper * self.operand(data)
        elif function == 14:
            self.divide(self.operand(data))
        elif function in (20, 21, 24):
            self.write(data, {20: lower, 21: upper, 24: self.distributor}[function])
        elif function == 69:
            self.operand(data)
        elif function == 35:
            self.accumulator *= 10 ** (data % 10)
        elif function in (45, 46):
            return self.accumulator != 0 if function == 45 else self.is_minus(self.accumulator)
        elif function == 70:
            words, is_load_card = read_card(self.hopper.pop())
            for place, word in enumerate([*words, 0, 0], data // 50 * 50 + 1):
                self.write(place, word)
            return is_load_card
        elif function == 71:
            words = [self.read(data // 50 * 50 + place) for place in range(27, 37)]
            self.punched.append(punch_card(words[:8]))
        else:
            assert function == 0, f"no order {function}"
        return False

    def obey_index_order(self, function, data):
        x = INDEX_ORDERS[function]
        if function < 50:
            return self.is_minus(self.index[x]) if function % 2 else self.index[x] != 0
        assert data < 2000 or 8000 <= data <= 8003
        amount = (data if data < 2000 else self.operand(data)) * (-1 if function % 2 else 1)
        self.index[x] = amount + (self.index[x] if function < 80 else 0)
        assert abs(self.index[x]) < 10_000
        return False

    def divide(self, divisor):
        quotient, remainder = divmod(abs(self.accumulator), abs(divisor))
        assert quotient < WORD
        sign = -1 if (self.accumulator < 0) != (divisor < 0) else 1
        self.accumulator = sign * (remainder * WORD + quotient)


def on_simh(folder):
    """What the real simulator punches for the folder, or None if SIMH does not name it."""
    if not os.environ.get("SIMH"):
        return None
    command = [os.path.abspath(shutil.which(os.environ["SIMH"])), "run.ini"]
    subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, check=True)
    return [read_card(card)[0][0] for card in (folder / "punch.dck").read_text().splitlines()]


if __name__ == "__main__":
    script = Path("run.ini").read_text()
    named = dict(re.findall(r"^(?:attach|deposit) (\w+) .*?(\S+)$", script, re.MULTILINE))
    machine = IBM650(Path(named["cdr1"]).read_text(), int(named["csw"]))
    machine.run()
    Path(named["cdp1"]).write_text("".join(f"{card}\n" for card in machine.punched))
    print("IBM 650 simulator of the tests")
