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
