-- What an analyst decided or noted about a finding, kept for each of its lines.
-- A line's latest decision holds, and so does its latest note. A row leaves alone the one that it has as NULL.
CREATE TABLE IF NOT EXISTS decisions (
    audit INTEGER NOT NULL,
    qse VARCHAR NOT NULL,
    charge VARCHAR NOT NULL,
    start BIGINT NOT NULL,
    cause VARCHAR NOT NULL, -- with its keys; empty while the line had no known cause
    cents BIGINT NOT NULL,
    decision VARCHAR,
    note VARCHAR,
    basis VARCHAR NOT NULL, -- what `cents` is: the line's 'variance', a 'part' of it, its 'stated' amount, or 'unknown'
    finding BIGINT NOT NULL, -- shared by the rows of one finding within an audit entry
    disputes BIGINT[] NOT NULL, -- the dispute that marked the line, then those that already claimed some of it
    id BIGINT PRIMARY KEY
);
