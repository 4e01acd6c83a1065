package jobs

import (
	"context"
	"errors"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
)

// observers count and trace each run of a job, as far as those are on.
func observers(o Options) (all []rivertype.Middleware) {
	if m := o.DB.Metrics; m != nil {
		all = append(all, river.WorkerMiddlewareFunc(func(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
			outcome := "failed" // It stays so through a panic.
			defer func() { m.Jobs.WithLabelValues(job.Kind, outcome).Inc() }()
			err := work(ctx)
			if !failed(err) {
				outcome = "succeeded"
			}
			return err
		}))
	}
	if o.Tracer != nil {
		all = append(all, river.WorkerMiddlewareFunc(func(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
			ctx, span := o.Tracer.Start(ctx, "job "+job.Kind, trace.WithSpanKind(trace.SpanKindConsumer))
			err := work(ctx)
			if failed(err) {
				span.SetStatus(codes.Error, "")
			}
			span.End() // Deferred, it would record a panic's text.
			return err
		}))
	}
	return all
}

func failed(err error) bool {
	_, gaveWay := errors.AsType[*river.JobSnoozeError](err)
	return err != nil && !gaveWay
}
