INSERT INTO decisions
WITH entries AS (
    -- The audit trail has the sentences of the findings, which tell those that could not be checked.
    SELECT id, action,
        regexp_matches(detail, '(no rule here for|to check) [^.]*\. ERCOT stated ') AS unchecked,
        regexp_matches(detail, '\d short\.|\d in our favou?r\.|It nets to nothing\.') AS checked,
        action = 'decide' AND contains(detail, chr(10)) AS several
    FROM audit
), stored AS (
    SELECT d.*, d.rowid AS turn, e.* EXCLUDE (id),
        -- An input joins charges in a finding, and a dispute has one charge.
        CASE WHEN cause IN ('', 'FORMULA') OR action = 'dispute' THEN charge ELSE '' END AS own_charge
    FROM format_1_decisions d JOIN entries e ON e.id = d.audit
), gaps AS (
    SELECT *, several AND start - lag(start, 1, start) OVER same > 3600 AS apart
    FROM stored WINDOW same AS (PARTITION BY audit, qse, cause, own_charge ORDER BY start, turn)
), stretches AS (
    SELECT *, sum(apart::INTEGER) OVER (PARTITION BY audit, qse, cause, own_charge ORDER BY start, turn) AS stretch
    FROM gaps
), notes AS (
    -- A note repeated the line's decision at the amount of that day, which must not renew it.
    SELECT later.turn FROM stored later JOIN stored earlier USING (qse, charge, start)
    WHERE earlier.turn < later.turn AND earlier.cause IN (later.cause, '') AND later.action = 'decide'
    GROUP BY later.turn, later.decision, later.note
    HAVING arg_max(earlier.decision, earlier.turn) = later.decision AND arg_max(earlier.note, earlier.turn) <> later.note
), marks AS (
    SELECT s.turn, arg_max(d.id, (trim(l.cause || ' ' || l.cause_keys) = s.cause, d.id)) AS dispute
    FROM stored s JOIN disputes d USING (qse, charge) JOIN dispute_lines l ON l.dispute = d.id AND l.start = s.start
    WHERE s.decision = 'Disputed' AND d.audit <= s.audit
    GROUP BY s.turn
)
SELECT audit, qse, charge, start, cause, cents,
    -- Withdrawing stored Open. Now the dispute's own status opens its lines, so that undoing it takes them back.
    CASE WHEN turn NOT IN (SELECT turn FROM notes) AND NOT (action = 'dispute' AND decision = 'Open') THEN decision END,
    note,
    CASE WHEN cause <> '' OR NOT unchecked THEN 'variance' WHEN checked THEN 'unknown' ELSE 'stated' END,
    min(turn) OVER (PARTITION BY audit, qse, cause, own_charge, stretch),
    CASE WHEN dispute IS NULL THEN [] ELSE [dispute] END,
    turn + 1
FROM stretches LEFT JOIN marks USING (turn)
ORDER BY turn;
