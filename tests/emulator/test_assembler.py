import csv
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emulator import AssemblyError, Machine, Program, assemble, assemble_file
from emulator.disassembler import disassemble, listing
from emulator.orders import ADDRESS_SPAN, WORD_MAX, Order, heads


def test_an_order_is_laid_out_as_documented():
    assert assemble("LDX x2, -17[x1+x3]").words == (-40_2_5_00000017,)


def test_expressions_and_forward_references():
    program = assemble("word SIZE, (last - 1) * -2, 7 / 2, 007\nSIZE = last + 1_000\nlast:")
    assert program.words == (1004, -6, 3, 7)


def test_local_labels_belong_to_the_label_before():
    program = assemble("a: word .x\n.x: word b.x\nb: word .x\n.x: word a.x")
    assert program.words == (1, 3, 3, 1)


def test_equal_literals_share_a_word_of_their_pool():
    program = assemble("LD =5\nADD =5\nliterals\nSUB =5")
    assert [disassemble(w) for w in program.words] == ["LD 2", "ADD 2", "word 5", "SUB 4", "word 5"]


def test_macros_and_nested_inclusion(tmp_path):
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/a.asm").write_text('include "b.asm"\nmacro TWO\nword 2\nend')
    (tmp_path / "lib/b.asm").write_text("word 1")
    (tmp_path / "main.asm").write_text('include "lib/a.asm"\nTWO\nTWO', encoding="utf-16")
    program = assemble_file(tmp_path / "main.asm")
    assert program.words == (1, 2, 2)
    assert program.sources[0].place == "lib/b.asm:1"


def test_the_listing_gives_address_word_and_source():
    assert "    1  +01 0 0 00000000  p.asm:2  HALT" in listing(assemble("READ\nHALT", "p.asm"))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("FROB 1", "not an order"),
        ("LD nowhere", "nowhere is not defined"),
        ("LD", "needs an address"),
        ("HALT 3", "takes no address"),
        ("LDX 5", "begins with x1"),
        ("LD 1[x4]", "modifier"),
        ("ST =1", "can only be read"),
        ("SHL 13", "0 to 12"),
        ("ENT 100000000", "8 digits"),
        ("word 1000000000000", "12 digits"),
        ("word 1 / 0", "division by zero"),
        ("word 2 ** 3", "cannot read"),
        ("first: HALT", "already defined at p.asm:1"),
        ("K = K + 1", "in terms of itself"),
        ("block 2000000", "no store holds"),
        ("macro M", "has no end"),
        ('include "absent.asm"', "cannot read"),
    ],
)
def test_errors_give_the_file_and_line(line, cause):
    with pytest.raises(AssemblyError, match=rf"^p\.asm:2: .*{re.escape(cause)}"):
        assemble(f"first: HALT\n{line}", "p.asm")


def test_inclusion_has_a_limit(tmp_path):
    (tmp_path / "p.asm").write_text('include "p.asm"')
    with pytest.raises(AssemblyError, match="32 deep"):
        assemble_file(tmp_path / "p.asm")


@pytest.mark.long
def test_expansion_has_a_limit():
    doubling = "".join(f"macro M{k + 1}\nM{k}\nM{k}\nend\n" for k in range(30))
    with pytest.raises(AssemblyError, match="expands to over"):
        assemble(f"macro M0\nend\n{doubling}M30")


orders = st.builds(
    lambda head, address, sign: sign * (head * ADDRESS_SPAN + address),
    st.sampled_from([head for order in Order for head in heads(order)]),
    st.integers(0, ADDRESS_SPAN - 1),
    st.sampled_from([1, -1]),
)


@given(orders | st.integers(-WORD_MAX, WORD_MAX))
def test_disassembly_assembles_to_the_same_word(word):
    again = assemble(disassemble(word)).words[0]
    # An address of 0 has no sign to keep.
    assert again == word or (again == -word and word % ADDRESS_SPAN == 0)


PIECES = 'LD|LOOP|word|block|macro|end|include|x1|a|.b|:|=|[|]|(|)|,|+|-|*|/|9|;|"|\n|\n| | |\0'


@given(st.binary() | st.lists(st.sampled_from(PIECES.split("|"))).map("".join).map(str.encode))
def test_any_bytes_give_a_program_or_our_error(tmp_path, data):
    (tmp_path / "p.asm").write_bytes(data)
    try:
        assert isinstance(assemble_file(tmp_path / "p.asm"), Program)
    except AssemblyError as error:
        assert str(error).startswith("p.asm:")


@pytest.mark.parametrize("ending", ["", "\n", "\r\n"])
def test_a_source_may_have_just_the_most_lines(monkeypatch, ending):
    monkeypatch.setattr("emulator.assembler.expansion.MAX_LINES", 3)
    assert len(assemble(f"HALT\nHALT\nHALT{ending}").words) == 3
    with pytest.raises(AssemblyError, match="over 3 lines"):
        assemble(f"HALT\nHALT\nHALT\nHALT{ending}")


def columned(line):
    return f"start:  ENT   1\n{line}\n        HALT\n"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (columned("        LOAD  =5"), "LOAD is not an order"),
        (columned("        FETCH =5"), "FETCH is not an order"),
        (columned("        LDA = 5"), "LDA is not an order"),
        (columned("LDA =5"), "LDA is not an order"),
        ("ENT 1\nSUBB =5\nHALT", "SUBB is not an order"),
        (columned("mul = 3"), "mul is an order"),
        (columned("ADD = 3"), "ADD is an order"),
        (columned("        sub = 3"), "sub is an order"),
        (columned("        word 7, 2,048"), "2_048 for one"),
        (columned("        word -12,345"), "12_345 for one"),
        (columned("        word 250,000"), "250_000 for one"),
        *(
            (columned(f"        ENT {x}"), "in decimal")
            for x in ("0x1F", "10h", "$10", "1.5", "1e3")
        ),
        ("HALT\nblock SIZE\nSIZE = 2", "defined later, at p.asm:3"),
        ("HALT\nblock SIZE", "SIZE is not defined"),
        ("start: HALT\nJMP Start", "there is start"),
    ],
)
def test_a_beginners_slip_is_refused(source, cause):
    with pytest.raises(AssemblyError, match=rf"^p\.asm:2: [^\n]*{re.escape(cause)}[^\n]*$"):
        assemble(source, "p.asm")


@pytest.mark.parametrize(
    ("source", "plainly"),
    [
        (columned("        DIV = 4"), "ENT 1\nDIV =4\nHALT"),
        (columned("MAX = 4"), "ENT 1\nHALT"),
        (columned("UNUSED =4"), "ENT 1\nHALT"),
        ("    MAX = 4\n    LD = 5", "LD =5"),
        ("    LDA =5\nx:  word LDA", "word 5"),
        ("word 100,200,300, 1,2,3, 10,20", "word 100, 200, 300, 1, 2, 3, 10, 20"),
        ("word\u00a01\u00a0+\u30002", "word 3"),
        ("macro declare\nword 4\nend\ndeclare", "word 4"),
    ],
)
def test_what_only_resembles_a_slip_is_taken(source, plainly):
    assert assemble(source).words == assemble(plainly).words


def test_each_use_of_a_macro_has_its_own_labels():
    macros = "macro INNER\n.a: word .a, .b\nend\nmacro OUTER\n.b: INNER\ntop: word top\nend\n"
    program = assemble(f"{macros}main: OUTER\nOUTER\nINNER\n.b: word .b")
    assert program.words == (0, 0, 2, 3, 3, 5, 6, 8, 8)
    assert assemble("macro M\n.a: HALT\nend\nmain: M\nJMP .a").labels == {"main": 0, "main.a": 0}


def test_every_fault_is_given_in_order_and_with_the_macros_call():
    with pytest.raises(AssemblyError) as raised:
        assemble("macro GO\nJMP far\nend\nLD nowhere\n1 2\nGO\nFROB\nK = L\nword K", "p.asm")
    faults = str(raised.value).split("\n")
    assert [fault.split(":")[1] for fault in faults] == ["4", "5", "2", "7", "8"]
    assert faults[2].endswith("(in macro GO, called at p.asm:6)")
    with pytest.raises(AssemblyError, match=r"\nand 5 more$"):
        assemble("FROB\n" * 25)


def test_two_dots_after_a_symbolic_link_lead_where_the_system_says(tmp_path):
    (tmp_path / "real/lib").mkdir(parents=True)
    (tmp_path / "lib").symlink_to(tmp_path / "real/lib")
    (tmp_path / "real/lib/a.asm").write_text('include "../b.asm"')
    (tmp_path / "real/b.asm").write_text("word 1")
    (tmp_path / "b.asm").write_text("word 2")
    (tmp_path / "main.asm").write_text('include "lib/a.asm"\ninclude "lib/../b.asm"')
    assert assemble_file(tmp_path / "main.asm").words == (1, 1)


def test_the_shared_programs(shared):
    lines = (shared / "programs/expected.tsv").read_text().splitlines()
    for name, punches, mentioned, _ in list(csv.reader(lines, delimiter="\t"))[1:]:
        if "refused" in punches:
            with pytest.raises(AssemblyError, match=re.escape(mentioned)):
                assemble_file(shared / "programs" / name)
        else:
            machine = Machine(assemble_file(shared / "programs" / name))
            machine.run(100)
            assert machine.take_punched().tolist() == [int(punches)], name
