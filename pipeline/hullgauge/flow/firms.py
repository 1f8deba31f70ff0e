"""`HULLGAUGE_HOME/firms.toml`: who may send reports, of which ships, from where, and where their receipts go."""

from __future__ import annotations

import re
from collections import Counter
from datetime import date
from itertools import permutations
from pathlib import PurePosixPath
from typing import Annotated, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from hullgauge.settings import Settings, read_toml

# After a sender's address, it makes one that no firm can list.
NOT_VERIFIED = ", which did not pass DMARC"

Thing = TypeVar("Thing")


def _address(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9.!#$%&'+/=?^_`{|}~-]+@[A-Za-z0-9.-]+", text.strip()):
        raise ValueError(f"{text!r} is not a plain address, such as reports@example.com")
    return text.strip().lower()


def _imo(number: int) -> int:
    from stdnum import imo

    if not imo.is_valid(str(number)):
        raise ValueError(f"{number} is not an IMO number: it needs seven digits, of which the last checks the others")
    return number


Address = Annotated[str, AfterValidator(_address)]
Name = Annotated[str, Field(min_length=1)]
OneOrMore = Annotated[list[Thing], BeforeValidator(lambda given: given if isinstance(given, list) else [given])]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Receipts(_Table):
    connection: Name
    sender: Address = Field(alias="from")


class Mailbox(_Table):
    connection: Name
    folder: Name = "INBOX"
    since: date | None = None
    require_dmarc: bool = False

    @field_validator("folder")
    @classmethod
    def _as_the_server_names_it(cls, folder: str) -> str:
        if not (folder.isascii() and folder.isprintable()):
            raise ValueError("give the name that the server lists, which is in ASCII")
        return folder

    @property
    def source(self) -> str:
        return f"imap:{self.connection}/{self.folder}"


class Sftp(_Table):
    connection: Name
    folder: Name = "."

    @property
    def source(self) -> str:
        return f"sftp:{self.connection}/{PurePosixPath(self.folder)}".removesuffix("/.")


class S3(_Table):
    connection: Name
    bucket: Name
    folder: str = ""

    @property
    def prefix(self) -> str:
        """With its slash, or `acme` would take in the files of `acme-marine`."""
        return f"{self.folder.strip('/')}/".lstrip("/")

    @property
    def source(self) -> str:
        return f"s3:{self.connection}/{self.bucket}/{self.prefix}".rstrip("/")


class Firm(_Table):
    name: Name
    profile: str | None = None
    ships: OneOrMore[Annotated[int, AfterValidator(_imo)]]
    addresses: OneOrMore[Address] = []
    receipts_to: OneOrMore[Address] | None = None
    sftp: OneOrMore[Sftp] = []
    s3: OneOrMore[S3] = []

    def recipients(self, sender: str | None) -> list[str]:
        """Of the receipt for a mail from `sender`, or with none for files in a folder. All are listed here."""
        if sender is None:
            return self.addresses if self.receipts_to is None else self.receipts_to
        return list(dict.fromkeys([sender, *(self.receipts_to or ())])) if sender in self.addresses else []


class Firms(_Table):
    receipts: Receipts | None = None
    mailbox: OneOrMore[Mailbox] = []
    firm: OneOrMore[Firm] = []

    @model_validator(mode="after")
    def _nothing_is_two_firms(self) -> Firms:
        addresses = [address for firm in self.firm for address in set(firm.addresses)]
        sources = [place.source for place, _ in self.places]
        for what, names in (("firm", [firm.name for firm in self.firm]), ("address", addresses), ("source", sources)):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ValueError(f"the {what} {name} is listed twice")
        for outer, inner in permutations((place.source for place, firm in self.places if firm), 2):
            if inner.startswith(f"{outer.rstrip('/')}/"):
                raise ValueError(f"the source {inner} lies within {outer}")
        return self

    @property
    def places(self) -> list[tuple[Mailbox | Sftp | S3, Firm | None]]:
        """Every source, with its firm. A mailbox serves them all."""
        folders = [(place, firm) for firm in self.firm for places in (firm.sftp, firm.s3) for place in places]
        return [*((mailbox, None) for mailbox in self.mailbox), *folders]

    def named(self, name: str | None) -> Firm | None:
        return next((firm for firm in self.firm if firm.name == name), None)

    def writing_from(self, address: str | None) -> Firm | None:
        return next((firm for firm in self.firm if address in firm.addresses), None)


def load_firms(settings: Settings) -> Firms:
    return read_toml(settings.firms, Firms) if settings.firms.exists() else Firms()
