-- A dispute as it was made. What happens to it afterward is in dispute_changes and dispute_reports.
CREATE TABLE IF NOT EXISTS disputes (
    audit BIGINT NOT NULL, id BIGINT PRIMARY KEY, made DATE NOT NULL, qse VARCHAR NOT NULL, charge VARCHAR NOT NULL,
    title VARCHAR NOT NULL, market VARCHAR NOT NULL, first_day DATE NOT NULL, last_day DATE NOT NULL,
    operating_days VARCHAR NOT NULL, period VARCHAR NOT NULL, variance BIGINT NOT NULL, rule_version VARCHAR NOT NULL
);

-- One edit's rows share their audit entry. The field "undo" takes back the edit whose entry is its value.
CREATE TABLE IF NOT EXISTS dispute_changes (
    audit BIGINT NOT NULL, dispute BIGINT NOT NULL, day DATE NOT NULL, field VARCHAR NOT NULL, value VARCHAR NOT NULL,
    id BIGINT PRIMARY KEY
);

-- The other tables are the evidence, copied when the dispute is made. `start` is seconds since 1970 UTC.
CREATE TABLE IF NOT EXISTS dispute_findings (
    dispute BIGINT NOT NULL, sentence VARCHAR NOT NULL, note VARCHAR NOT NULL, cents BIGINT NOT NULL,
    id BIGINT PRIMARY KEY
);

-- One row for each line and cause. `cents` is the part of the line's variance that is disputed, and
-- `unclaimable` the part that is not, because only the change from the `previous` statement's amount can be recovered.
CREATE TABLE IF NOT EXISTS dispute_lines (
    dispute BIGINT NOT NULL, day INTEGER NOT NULL, start BIGINT NOT NULL, grain TINYINT NOT NULL,
    statement VARCHAR NOT NULL, version INTEGER NOT NULL, expected BIGINT NOT NULL, stated BIGINT NOT NULL,
    cents BIGINT NOT NULL, cause VARCHAR NOT NULL, cause_keys VARCHAR NOT NULL, guess VARCHAR NOT NULL,
    own DOUBLE, ercot DOUBLE, note VARCHAR NOT NULL, file VARCHAR NOT NULL, line BIGINT NOT NULL,
    unclaimable BIGINT NOT NULL DEFAULT 0, previous BIGINT, id BIGINT PRIMARY KEY
);

CREATE TABLE IF NOT EXISTS dispute_inputs (
    dispute BIGINT NOT NULL, start BIGINT NOT NULL, grain TINYINT NOT NULL, code VARCHAR NOT NULL,
    keys VARCHAR NOT NULL, side VARCHAR NOT NULL, value DOUBLE NOT NULL, file VARCHAR NOT NULL, line BIGINT NOT NULL,
    overridden BOOLEAN NOT NULL, id BIGINT PRIMARY KEY
);

-- The worked examples, each a tree of steps in reading order.
CREATE TABLE IF NOT EXISTS dispute_steps (
    dispute BIGINT NOT NULL, example VARCHAR NOT NULL, depth INTEGER NOT NULL, label VARCHAR NOT NULL,
    title VARCHAR NOT NULL, unit VARCHAR NOT NULL, own VARCHAR NOT NULL, ercot VARCHAR NOT NULL,
    differs BOOLEAN NOT NULL, formula VARCHAR NOT NULL, worked VARCHAR NOT NULL, source VARCHAR NOT NULL,
    ercot_source VARCHAR NOT NULL, id BIGINT PRIMARY KEY
);

-- The charge (depth 0) and every term that it rests on. A term that is only ever loaded has no formula.
CREATE TABLE IF NOT EXISTS dispute_terms (
    dispute BIGINT NOT NULL, depth INTEGER NOT NULL, code VARCHAR NOT NULL, title VARCHAR NOT NULL, unit VARCHAR NOT NULL,
    formula VARCHAR NOT NULL, section VARCHAR NOT NULL, days VARCHAR NOT NULL, evidence VARCHAR NOT NULL,
    remark VARCHAR NOT NULL, id BIGINT PRIMARY KEY
);

CREATE TABLE IF NOT EXISTS dispute_caveats (
    dispute BIGINT NOT NULL, kind VARCHAR NOT NULL, text VARCHAR NOT NULL, id BIGINT PRIMARY KEY
);
