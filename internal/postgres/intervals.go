package postgres

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"github.com/ruinwatch/ruinwatch/internal/estimators"
	"github.com/ruinwatch/ruinwatch/internal/estimators/experience"
)

// IntervalJob is a portfolio whose current assessment has no intervals yet.
type IntervalJob struct {
	Log
	Assessment *estimators.Assessment
	Experience experience.Experience // but for the claims, which are in Tally
	Tally      []byte

	assessment int64
}

// LeaseInterval takes the longest waiting portfolio that no other worker holds, among the named ones or all but those, or gives nil.
// It locks no row that the main assessment needs.
func (tx *Tx) LeaseInterval(ctx context.Context, names []string, allBut bool) (*IntervalJob, error) {
	job := &IntervalJob{Log: Log{db: tx.db}}
	err := tx.db.QueryRow(ctx, `
		SELECT due.* FROM (SELECT portfolio FROM awaited_intervals ORDER BY assessment) waiting, LATERAL (
			SELECT p.id, p.name, p.archived, e.assessment, (SELECT body FROM assessments WHERE id = e.assessment), e.experience, e.tally
			FROM intervals i JOIN estimates e USING (portfolio) JOIN portfolios p ON p.id = i.portfolio
			WHERE i.portfolio = waiting.portfolio AND e.assessment > i.assessment AND e.generation = $1 AND coalesce(p.name = ANY($2), false) <> $3
			FOR NO KEY UPDATE OF i SKIP LOCKED) due
		LIMIT 1`, tx.generation, names, allBut).
		Scan(&job.id, &job.Portfolio, &job.Archived, &job.assessment, &job.Assessment, &job.Experience, &job.Tally)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil, nil
	}
	return job, err
}

// FinishInterval finishes a job, whatever came of it.
func (tx *Tx) FinishInterval(job *IntervalJob) {
	tx.writes.Queue(`UPDATE intervals SET assessment = $2, updated_at = clock_timestamp() WHERE portfolio = $1`, job.id, job.assessment)
	tx.writes.Queue(`DELETE FROM awaited_intervals WHERE portfolio = $1 AND assessment <= $2`, job.id, job.assessment)
}

// SaveInterval replaces the stored assessment with the job's.
func (tx *Tx) SaveInterval(job *IntervalJob) error {
	brief, body, err := encodeAssessment(job.Assessment)
	if err == nil {
		tx.writes.Queue(`UPDATE assessments SET brief = $2, body = $3 WHERE id = $1`, job.assessment, brief, body)
		tx.notification.Portfolios = append(tx.notification.Portfolios, job.Portfolio)
	}
	return err
}
