-- +goose Up

-- Workers find their next job along these, without looking at the portfolios that are up to date.
CREATE INDEX ledgers_by_generation ON ledgers (generation);
CREATE INDEX estimates_by_generation ON estimates (generation);

-- The assessments made since their portfolio's intervals were last worked out.
CREATE TABLE awaited_intervals (
    portfolio  integer NOT NULL,
    assessment bigint NOT NULL,
    PRIMARY KEY (portfolio, assessment)
);
CREATE INDEX awaited_intervals_oldest ON awaited_intervals (assessment);
INSERT INTO awaited_intervals
SELECT portfolio, e.assessment FROM estimates e JOIN intervals i USING (portfolio) WHERE e.assessment > i.assessment;

-- The payments of a claim that has many, summed up to a version of the log. It is derived, and any row may be dropped.
CREATE TABLE claim_sums (
    portfolio   integer NOT NULL,
    ref         text COLLATE "C" NOT NULL,
    version     bigint NOT NULL,
    id          text COLLATE "C" NOT NULL, -- of the first payment, as is the time
    time        timestamptz NOT NULL,
    amount      numeric NOT NULL,
    catastrophe text COLLATE "C",
    PRIMARY KEY (portfolio, ref)
);
DROP INDEX claims_by_ref;
CREATE INDEX claims_by_ref ON events (portfolio, ref, version) WHERE type = 'claim' AND ref IS NOT NULL;

-- A claim's standing payments, with its sum in place of the early ones. A later void may have undone one of those,
-- and a loss date makes each payment's time matter, so after either the sum is passed over.
-- +goose StatementBegin
CREATE FUNCTION claim_payments(of_portfolio integer, at_version bigint, of_ref text) RETURNS TABLE (
    id text, ref text, "time" timestamptz, amount numeric, catastrophe text, occurred timestamptz)
LANGUAGE sql STABLE AS $$
    WITH summed AS (
        SELECT * FROM claim_sums s
        WHERE s.portfolio = of_portfolio AND s.ref = of_ref AND s.version <= at_version
          AND NOT EXISTS (SELECT FROM events v WHERE v.portfolio = of_portfolio AND v.type = 'void' AND v.version > s.version OFFSET 0)
          AND NOT EXISTS (
              SELECT FROM events e
              WHERE e.portfolio = of_portfolio AND e.type = 'claim' AND e.ref = of_ref AND e.version > s.version AND e.occurred IS NOT NULL
              OFFSET 0))
    SELECT id, ref, time, amount, catastrophe, NULL::timestamptz FROM summed
    UNION ALL
    SELECT id, ref, time, amount, catastrophe, occurred FROM standing_events(of_portfolio, at_version)
    WHERE type = 'claim' AND ref = of_ref AND version > coalesce((SELECT version FROM summed), -1)
$$;
-- +goose StatementEnd
