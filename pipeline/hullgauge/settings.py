"""Settings from the environment, and the folders under `HULLGAUGE_HOME`."""

from __future__ import annotations

import tomllib
from os import PathLike
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, Field, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from hullgauge.errors import UsageError, invalid_settings

Model = TypeVar("Model", bound=BaseModel)

# Shares of an item's allowance, in percent. They sort items on the page by space, and decide no status.
WEAR_MARKS = (65.0, 75.0)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HULLGAUGE_", env_ignore_empty=True, frozen=True)

    home: Path = Field(default=Path("~/.hullgauge"), validate_default=True)
    database_url: SecretStr | None = None
    notify_url: SecretStr | None = None
    horizon_years: float = Field(default=2.5, gt=0, le=30)
    settle_seconds: float = Field(default=15, ge=0)
    stall_seconds: float = Field(default=600, ge=0)
    collect_seconds: float = Field(default=300, ge=5)
    resend_seconds: float = Field(default=300, ge=5)
    sweep_seconds: float = Field(default=60, ge=5)
    keep_days: float = Field(default=7, gt=0, le=36500)
    worn_pct: float = Field(default=WEAR_MARKS[0], gt=0, le=100)
    badly_worn_pct: float = Field(default=WEAR_MARKS[1], gt=0, le=100, validate_default=True)

    @field_validator("home")
    @classmethod
    def _absolute(cls, home: Path) -> Path:
        return home.expanduser().absolute()

    @field_validator("badly_worn_pct")
    @classmethod
    def _above_worn(cls, mark: float, earlier: ValidationInfo) -> float:
        if mark <= earlier.data.get("worn_pct", 0):
            raise ValueError(f"{mark:g} must be above HULLGAUGE_WORN_PCT, which is {earlier.data['worn_pct']:g}")
        return mark

    @property
    def wear_marks(self) -> tuple[float, float]:
        return self.worn_pct, self.badly_worn_pct

    @property
    def inbox(self) -> Path:
        return self.home / "inbox"

    @property
    def firms(self) -> Path:
        return self.home / "firms.toml"

    @property
    def extractions(self) -> Path:
        return self.home / "extractions"

    @property
    def receipts(self) -> Path:
        return self.home / "receipts"

    @property
    def rule_files(self) -> Path:
        return self.home / "rules"

    @property
    def words(self) -> Path:
        return self.home / "words.toml"

    @property
    def profiles(self) -> Path:
        return self.home / "profiles"

    @property
    def site(self) -> Path:
        return self.home / "site"


def load_settings(home: str | PathLike[str] | None = None) -> Settings:
    try:
        return Settings() if home is None else Settings(home=Path(home))
    except ValidationError as error:
        raise invalid_settings("HULLGAUGE_ settings", error) from None


def read_toml(path: Path, model: type[Model]) -> Model:
    """Read a file that a user edits: a rule file, a profile, a sidecar, the firms or the alert routes."""
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        return model.model_validate(tomllib.loads(text))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except ValueError as error:
        raise invalid_settings(path, error) from None


def bundled(name: str) -> Path:
    """The `dags`, `expectations` or `migrations` folder: inside a wheel, or at the top of a checkout."""
    package = Path(__file__).parent
    installed = package / "bundled" / name
    return installed if installed.is_dir() else package.parents[1] / name
