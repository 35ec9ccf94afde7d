-- What an analyst decided about a finding, kept for each of its lines. The latest row of a line holds.
CREATE TABLE decisions (
    audit INTEGER NOT NULL,
    qse VARCHAR NOT NULL,
    charge VARCHAR NOT NULL,
    start BIGINT NOT NULL,
    cause VARCHAR NOT NULL, -- with its keys; empty while the line had no known cause
    cents BIGINT NOT NULL,
    decision VARCHAR NOT NULL,
    note VARCHAR NOT NULL
);
