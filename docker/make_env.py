"""Write the secrets that docker-compose.yml needs into a new file that only its owner can read."""

import base64
import os
import secrets
import sys

PASSWORDS = (
    "POSTGRES_PASSWORD",
    "AIRFLOW_DB_PASSWORD",
    "HULLGAUGE_DB_PASSWORD",
    "ANALYST_DB_PASSWORD",
    "REDIS_PASSWORD",
)
KEYS = ("AIRFLOW_JWT_SECRET", "AIRFLOW_API_SECRET")

lines = [f"{name}={secrets.token_hex(32)}" for name in (*PASSWORDS, *KEYS)]
lines.append(f"AIRFLOW_FERNET_KEY={base64.urlsafe_b64encode(secrets.token_bytes(32)).decode()}")
with os.fdopen(os.open(sys.argv[1], os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as stream:
    stream.write("\n".join(lines) + "\n")
