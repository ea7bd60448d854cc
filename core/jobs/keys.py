"""API keys. A key is long and random, so a plain hash is enough to store it safely."""

import hashlib
import secrets

from sqlalchemy import bindparam, delete, func, insert, select, update
from sqlalchemy.exc import IntegrityError

from core.jobs.database import Database, now
from core.jobs.statistics import Rows
from core.jobs.tables import keys, retired_keys
from core.settings import Settings, SetupError

_OWNER = select(keys.c.id).where(keys.c.digest == bindparam("digest"), keys.c.revoked_at.is_(None))
_OWNER_IN_GRACE = (
    select(keys.c.id)
    .join(retired_keys)
    .where(retired_keys.c.digest == bindparam("digest"), retired_keys.c.ends_at > now(), keys.c.revoked_at.is_(None))
)
_ANY = select(keys.c.id).limit(1)


def create_key(database: Database, name: str) -> str:
    """A new key. Only its digest is stored."""
    if not name.strip() or not name.isprintable():
        raise SetupError(f"{name!r} cannot name a key. Use printable characters.")
    key = _new_key()
    with database.writing() as connection:
        try:
            connection.execute(insert(keys).values(name=name, digest=_digest(key), created_at=now()))
        except IntegrityError:
            raise SetupError(
                f"There is already a key named {name!r}, in use or revoked. Choose another name."
            ) from None
        connection.commit()
    return key


def rotate_key(database: Database, name: str, grace_seconds: float) -> str:
    """Give a key's owner a new key. No earlier key of theirs works for longer than the grace from now on."""
    key = _new_key()
    with database.writing() as connection:
        found = connection.execute(select(keys).filter_by(name=name).with_for_update()).first()
        if found is None:
            raise _unknown(name)
        if found.revoked_at is not None:
            raise SetupError(f"The key {name!r} is revoked, and stays so. Make another with `coalrank keys create`.")
        started = connection.execute(select(now())).scalar_one()
        ends_at, of_owner = started + grace_seconds, retired_keys.c.owner == found.id
        connection.execute(insert(retired_keys).values(digest=found.digest, owner=found.id, ends_at=ends_at))
        connection.execute(
            update(retired_keys).where(of_owner, retired_keys.c.ends_at > ends_at).values(ends_at=ends_at)
        )
        connection.execute(delete(retired_keys).where(of_owner, retired_keys.c.ends_at <= started))
        connection.execute(update(keys).filter_by(id=found.id).values(digest=_digest(key)))
        connection.commit()
    return key


def revoke_key(database: Database, name: str) -> None:
    """The row stays, so that a service which has had a key never opens again."""
    revoke = update(keys).filter_by(name=name).values(revoked_at=func.coalesce(keys.c.revoked_at, now()))
    with database.writing() as connection:
        if not connection.execute(revoke).rowcount:
            raise _unknown(name)
        connection.commit()


def list_keys(database: Database) -> Rows:
    """List each key's name, when it was made and revoked, and when any grace for an earlier one ends; oldest first."""
    in_grace = (retired_keys.c.owner == keys.c.id) & (retired_keys.c.ends_at > now())
    grace_ends = select(func.max(retired_keys.c.ends_at)).where(in_grace).scalar_subquery()
    query = select(keys.c.name, keys.c.created_at, keys.c.revoked_at, grace_ends).order_by(keys.c.id)
    with database.reading() as connection:
        return connection.execute(query).all()


def owner_of(database: Database, key: str) -> int | None:
    """The id of a key, unless it is unknown, revoked, or replaced and past its grace."""
    given = {"digest": _digest(key)}
    with database.reading() as connection:
        return connection.scalar(_OWNER, given) or connection.scalar(_OWNER_IN_GRACE, given)


def name_of(database: Database, owner: int) -> str | None:
    """Look up the name of a key. The owner of an open service's jobs has none."""
    with database.reading() as connection:
        return connection.scalar(select(keys.c.name).filter_by(id=owner))


def keys_needed(settings: Settings, database: Database) -> bool:
    """Whether a request without a key is turned away."""
    if settings.auth == "auto":
        return not settings.on_loopback or ever_had_a_key(database)
    return settings.auth == "keys"


def ever_had_a_key(database: Database) -> bool:
    """Revoked keys count, so that revoking the last one does not open the service."""
    with database.reading() as connection:
        return connection.execute(_ANY).first() is not None


def _new_key() -> str:
    return f"crk_{secrets.token_urlsafe(32)}"


def _unknown(name: str) -> SetupError:
    return SetupError(f"There is no key named {name!r}. See `coalrank keys list`.")


def _digest(key: str) -> str:
    return hashlib.sha256(key.encode()).hexdigest()
