"""The verdict on a solution file, for people."""

from neac_qap.solving.verify import Verification


def verification_text(found: Verification) -> str:
    if found.cost == found.stated:
        return f"Accepted: the assignment costs {found.cost:f}, as stated."
    if found.accepted:
        return (
            f"Accepted, but only the inverse permutation costs the stated {found.stated:f}:"
            " the file lists the facility at each location."
            f" As it stands it would cost {found.cost:f}."
        )
    return f"Rejected: the file states {found.stated:f}, but the assignment costs {found.cost:f}."
