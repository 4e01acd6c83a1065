package jobs

import (
	"context"
	"database/sql"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"go.opentelemetry.io/otel/trace"

	"gatehouse/mailer"
	"gatehouse/models"
)

// Options is what the jobs need.
type Options struct {
	Pool   *sql.DB
	DB     *models.DB
	Sender mailer.Sender
	Log    *slog.Logger
	Tracer trace.Tracer // Nil when tracing is off.
	// SealEvery is how often new events are sealed. With zero, that is left to the caller.
	SealEvery time.Duration
}

// Runner works the queue.
type Runner struct {
	client      *river.Client[*sql.Tx]
	sealing     sync.WaitGroup
	stopSealing context.CancelFunc
	beating     sync.WaitGroup
	stopBeating context.CancelFunc
}

// Start begins working. Stop ends it; ctx does not.
func Start(ctx context.Context, o Options) (*Runner, error) {
	workers := river.NewWorkers()
	river.AddWorker(workers, &mailWorker{db: o.DB, sender: o.Sender, log: o.Log})
	river.AddWorker(workers, &bulkWorker{db: o.DB, log: o.Log})
	river.AddWorker(workers, &upkeepWorker{db: o.DB, log: o.Log})
	river.AddWorker(workers, &tendWorker{db: o.DB, log: o.Log})
	river.AddWorker(workers, &restoreWorker{db: o.DB})
	pulse := &pulse{pool: o.Pool, log: o.Log}
	client, err := river.NewClient(riverdatabasesql.New(o.Pool), &river.Config{
		Logger:            slog.New(warningsOnly{o.Log.Handler()}),
		Queues:            map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: 4}, webhookQueue: {MaxWorkers: 100}},
		Workers:           workers,
		PeriodicJobs:      append(addWebhookWork(workers, o), upkeepSchedule, tendSchedule),
		Middleware:        append(observers(o), pulse),
		PollOnly:          true,
		FetchPollInterval: 250 * time.Millisecond,
		// A job that hangs in a living process runs again after this long.
		RescueStuckJobsAfter: 2 * time.Minute,
		// Only the tables' owner may reindex them.
		ReindexerSchedule: river.NeverSchedule(),
	})
	if err != nil {
		return nil, err
	}

	ctx = context.WithoutCancel(ctx)
	if err := client.Start(ctx); err != nil {
		return nil, err
	}
	beating, stopBeating := context.WithCancel(ctx)
	sealing, stopSealing := context.WithCancel(ctx)
	r := &Runner{client: client, stopBeating: stopBeating, stopSealing: stopSealing}
	r.beating.Go(func() { pulse.run(beating) })
	if o.SealEvery > 0 {
		r.sealing.Go(func() { (&Sealer{DB: o.DB}).run(sealing, o.SealEvery, o.Log) })
	}
	return r, nil
}

// Stop lets running jobs finish until ctx ends, and then interrupts them.
func (r *Runner) Stop(ctx context.Context) error {
	r.stopSealing()
	defer r.sealing.Wait()
	defer r.beating.Wait()
	defer r.stopBeating() // Not before the last job has ended.
	if r.client.Stop(ctx) == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 5*time.Second)
	defer cancel()
	return r.client.StopAndCancel(ctx)
}

// warningsOnly drops the queue's routine chatter.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
