"""The archive's tables. A released migration is never changed: add another, and raise SCHEMA_VERSION."""

from sqlite_utils import Database, Migrations

APPLICATION_ID = 0x414E4C47  # "ANLG"
SCHEMA_VERSION = 2

migrations = Migrations("anchorlog")


@migrations()
def logs_and_corrections(db: Database) -> None:
    db.execute("""
        CREATE TABLE logs (
            id TEXT PRIMARY KEY,
            format TEXT NOT NULL,   -- 'log' for our own blocks, 'table' for an imported file
            name TEXT NOT NULL,
            header TEXT NOT NULL,   -- JSON, as recorded or as stated at import
            added TEXT NOT NULL
        )""")
    db.execute("""
        CREATE TABLE copies (       -- more than one only where a log arrived twice with different bytes
            number INTEGER PRIMARY KEY,
            log_id TEXT NOT NULL REFERENCES logs(id),
            size_bytes INTEGER NOT NULL,
            whole_blocks INTEGER NOT NULL,
            sha256 TEXT NOT NULL
        )""")
    db.execute("CREATE INDEX copies_of_log ON copies(log_id)")
    db.execute("""
        CREATE TABLE chunks (
            copy INTEGER NOT NULL REFERENCES copies(number),
            at_byte INTEGER NOT NULL,
            data BLOB NOT NULL,
            PRIMARY KEY (copy, at_byte)
        )""")
    db.execute("""
        CREATE TABLE corrections (
            log_id TEXT NOT NULL REFERENCES logs(id),
            made TEXT NOT NULL,
            author TEXT NOT NULL,
            field TEXT NOT NULL,
            value TEXT NOT NULL,    -- JSON
            reason TEXT NOT NULL,
            UNIQUE (log_id, made, author, field, value, reason)
        )""")


@migrations()
def crew_entries(db: Database) -> None:
    db.execute("""
        CREATE TABLE crew_entries (
            id TEXT PRIMARY KEY,    -- drawn by the phone, so that an entry sent twice is stored once
            job TEXT NOT NULL,
            job_file TEXT NOT NULL, -- a hash of its path
            made TEXT NOT NULL,
            received TEXT NOT NULL,
            author TEXT NOT NULL,
            facts TEXT NOT NULL,    -- JSON
            photo BLOB              -- JPEG
        )""")
    for change in ("UPDATE", "DELETE"):
        db.execute(f"""
            CREATE TRIGGER crew_entries_no_{change.lower()} BEFORE {change} ON crew_entries
            BEGIN SELECT RAISE(ABORT, 'an entry of the crew is never changed'); END""")
