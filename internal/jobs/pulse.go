package jobs

import (
	"context"
	"database/sql"
	"log/slog"
	"sync"
	"time"

	"github.com/lib/pq"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

const (
	beatEvery = 2 * time.Second
	// abandonedAfter is how long a running job may go without a beat.
	abandonedAfter = 10 * time.Second
)

// pulse marks the jobs that this process is working, and frees those that nobody
// marks. The queue's own rescue cannot tell a dead process from a slow job, so it
// waits for minutes, and for hours if the job is allowed that long.
type pulse struct {
	river.MiddlewareDefaults
	pool    *sql.DB
	log     *slog.Logger
	working sync.Map // Its keys are *rivertype.JobRow.
}

// Work implements rivertype.WorkerMiddleware.
func (p *pulse) Work(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	p.working.Store(job, true)
	defer p.working.Delete(job)
	return work(ctx)
}

// run beats until ctx ends. After an outage of the database every job looks
// abandoned, so it first gives the other processes time to be heard.
func (p *pulse) run(ctx context.Context) {
	for inTouchSince, ticks := time.Now(), time.Tick(beatEvery); ; {
		var due time.Time
		select {
		case <-ctx.Done():
			return
		case due = <-ticks:
		}
		if p.beat(ctx) != nil || time.Since(due) > abandonedAfter/2 {
			inTouchSince = time.Now()
		} else if time.Since(inTouchSince) >= abandonedAfter {
			p.rescue(ctx)
		}
	}
}

func (p *pulse) beat(ctx context.Context) error {
	var ids []int64
	for job := range p.working.Range {
		ids = append(ids, job.(*rivertype.JobRow).ID)
	}
	_, err := p.pool.ExecContext(ctx, `
		UPDATE river_job SET metadata = metadata || jsonb_build_object('beat_at', now())
		WHERE id IN (SELECT id FROM river_job WHERE id = ANY($1) AND state = 'running' FOR UPDATE SKIP LOCKED)`, pq.Array(ids))
	return err
}

// rescue counts the lost attempt, so that a job which kills its process is given up in the end.
func (p *pulse) rescue(ctx context.Context) {
	var freed int
	err := p.pool.QueryRowContext(ctx, `
		WITH freed AS (
			UPDATE river_job SET state = (CASE WHEN attempt < max_attempts THEN 'available' ELSE 'discarded' END)::river_job_state,
			       finalized_at = CASE WHEN attempt >= max_attempts THEN now() END
			WHERE id IN (SELECT id FROM river_job WHERE state = 'running'
			             AND greatest(attempted_at, (metadata->>'beat_at')::timestamptz) < now() - make_interval(secs => $1) FOR UPDATE SKIP LOCKED)
			RETURNING id)
		SELECT count(*) FROM freed`, abandonedAfter.Seconds()).Scan(&freed)
	switch {
	case err != nil && ctx.Err() == nil:
		p.log.Warn("abandoned jobs could not be looked for", "cause", err)
	case freed > 0:
		p.log.Warn("jobs that a process left unfinished were taken over", "jobs", freed)
	}
}
