-- What members hand to their groups. It is derived, and a replay of a member's ledger makes it again.

-- +goose Up
-- The latest version of a group's log that its members made, or 0.
ALTER TABLE portfolios ADD COLUMN fed bigint NOT NULL DEFAULT 0;
-- The groups that a ledger hands its movements to.
ALTER TABLE ledgers ADD COLUMN groups text[] NOT NULL DEFAULT '{}';

-- A member's net path, as events of its group.
CREATE TABLE movements (
    time           timestamptz NOT NULL,
    until          timestamptz,
    version        bigint NOT NULL, -- of the group's log
    retired        bigint, -- the version from which it does not count
    member_version bigint NOT NULL,
    portfolio      integer NOT NULL,
    member         integer NOT NULL,
    type           event_type NOT NULL,
    id             text COLLATE "C" NOT NULL,
    amount         numeric NOT NULL,
    ref            text COLLATE "C"
);
CREATE INDEX movements_by_time ON movements (portfolio, time, version);
CREATE INDEX movements_by_until ON movements (portfolio, until) WHERE until > time;
CREATE INDEX movements_by_member ON movements (member, coalesce(until, time));
CREATE INDEX movements_retired ON movements (portfolio, retired) WHERE retired IS NOT NULL;

CREATE INDEX capital_events ON events (portfolio) WHERE type = 'capital';

-- All that a ledger folds at a version: the events that stand, and any members' movements.
-- +goose StatementBegin
CREATE FUNCTION ledger_events(of_portfolio integer, at_version bigint) RETURNS TABLE (
    "time" timestamptz, version bigint, type event_type, id text, amount numeric, ref text, until timestamptz,
    catastrophe text, occurred timestamptz, exposure double precision)
LANGUAGE sql STABLE AS $$
    SELECT time, version, type, id, amount, ref, until, catastrophe, occurred, exposure FROM standing_events(of_portfolio, at_version)
    UNION ALL
    SELECT time, version, type, id, amount, ref, until, NULL, NULL, NULL FROM movements
    WHERE portfolio = of_portfolio AND version <= at_version AND (retired <= at_version) IS NOT TRUE
$$;
-- +goose StatementEnd
