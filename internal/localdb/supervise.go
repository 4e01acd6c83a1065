package localdb

import (
	"context"
	"log/slog"
	"sync"
	"time"
)

// longestPause is between attempts to start a PostgreSQL that keeps ending.
const longestPause = 30 * time.Second

// Supervise starts PostgreSQL again whenever it ends, until Stop. The DSNs stay
// the same. It is for a Server that came from [Start].
func (s *Server) Supervise(log *slog.Logger) {
	ctx, cancel := context.WithCancel(context.Background())
	var watching sync.WaitGroup
	s.mu.Lock()
	defer s.mu.Unlock()
	watching.Go(func() { s.run.keepAlive(ctx, log) })
	s.onStop(func() error {
		cancel()
		watching.Wait()
		return nil
	})
}

func (r *run) keepAlive(ctx context.Context, log *slog.Logger) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-r.process.exited:
		}
		log.Error("the private PostgreSQL ended and is being started again", "exit", r.process.cmd.ProcessState.String(), "log", r.logFile)
		if r.revive(ctx, log) {
			log.Info("the private PostgreSQL is running again")
		}
	}
}

// revive gives up only when ctx ends: a full disk, say, may be mended at any time.
func (r *run) revive(ctx context.Context, log *slog.Logger) bool {
	for pause := time.Second / 4; ; pause = min(2*pause, longestPause) {
		select {
		case <-ctx.Done():
			return false
		case <-time.After(pause):
		}
		err := r.relaunch(ctx)
		if err == nil || ctx.Err() != nil {
			return err == nil
		}
		log.Error("the private PostgreSQL did not start, and will be tried again", "cause", err)
	}
}
