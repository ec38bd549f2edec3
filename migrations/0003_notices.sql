-- The outbox: from an alert's change of state to each receiver.

-- +goose Up
-- Written in the transaction that changes the alert. A row goes once it has been explained and handed to the receivers.
CREATE TABLE notices (
    portfolio  integer NOT NULL,
    id         bigint GENERATED ALWAYS AS IDENTITY,
    key        uuid NOT NULL DEFAULT gen_random_uuid(),
    alert      bigint NOT NULL,
    body       json NOT NULL,
    assessment bigint,
    past_clock timestamptz, -- the portfolio's clock, if that was long before the wall clock
    made_at    timestamptz NOT NULL DEFAULT clock_timestamp(),
    PRIMARY KEY (portfolio, id)
);

-- What was last said of an alert. It stands apart from the alert, which another worker may hold.
CREATE TABLE announcements (
    alert       bigint PRIMARY KEY,
    history     boolean NOT NULL, -- nothing was said, as the alert turned out to be long over
    explanation json,
    notice      json,
    ended_at    timestamptz NOT NULL -- 'infinity' while it fires
);
CREATE INDEX announcements_by_end ON announcements (ended_at);

-- A process sends to a receiver while it holds the receiver's row, so notices arrive in order.
CREATE TABLE receivers (
    key          text PRIMARY KEY,
    failures     integer NOT NULL DEFAULT 0,
    last_error   text NOT NULL DEFAULT '',
    retry_at     timestamptz NOT NULL DEFAULT '-infinity',
    remind_at    timestamptz NOT NULL DEFAULT '-infinity',
    delivered_at timestamptz
) WITH (fillfactor = 50);

CREATE TABLE deliveries (
    receiver text NOT NULL,
    id       bigint GENERATED ALWAYS AS IDENTITY,
    notice   json NOT NULL,
    made_at  timestamptz NOT NULL DEFAULT clock_timestamp(),
    PRIMARY KEY (receiver, id)
);
