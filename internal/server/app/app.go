// Package app assembles the store, the queue and the routes into a server or a worker.
package app

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"runtime"
	"sync"
	"time"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"sandwich/handlers"
	"sandwich/internal/analysis"
	"sandwich/internal/server/jobs"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

const (
	// drainLimit is how long requests in progress get to finish when the server stops.
	drainLimit = time.Second
	// These free the connection of a client that has stalled. Uploads, downloads and WebSockets set their own.
	headerLimit, requestLimit, responseLimit, idleLimit = 10 * time.Second, 30 * time.Second, 5 * time.Minute, 2 * time.Minute
	// maxHeaderBytes leaves room for the cookies of every other program on localhost.
	maxHeaderBytes = 64 << 10
	// assumedMemory is a small laptop's, for a machine that does not tell.
	assumedMemory = 4 << 30
)

// Config describes a server. A worker uses only Store and Jobs.
type Config struct {
	Addr string
	// AnyPort takes another port if that of Addr cannot be had.
	AnyPort bool
	// Token, if set, is required even on loopback.
	Token     string
	PublicURL string
	Store     store.Config
	// Jobs.Engine defaults to the real analysis, and Jobs.Memory to half of the machine's.
	Jobs jobs.Config
	Log  *slog.Logger
}

// DefaultWorkers is one more than the cores, and at least three, so that a short run
// starts beside the long ones and shares the processor with them.
func DefaultWorkers() int { return max(3, runtime.GOMAXPROCS(0)+1) }

// MachineMemory finds the bytes that this process may use: its container's limit, or else the machine's.
var MachineMemory = memlimit.ApplyFallback(memlimit.FromCgroup, memlimit.FromSystem)

func defaultMemory() int64 {
	total, err := MachineMemory()
	if err != nil {
		total = assumedMemory
	}
	return int64(total / 2)
}

// Worker is a store and the queue that works on it.
type Worker struct {
	store *store.Store
	queue *jobs.Queue
}

// StartWorker starts doing runs for the servers on a database.
func StartWorker(ctx context.Context, config Config) (*Worker, error) {
	w, err := openStore(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := w.startQueue(ctx, config); err != nil {
		return nil, errors.Join(err, w.store.Close())
	}
	return w, nil
}

func openStore(ctx context.Context, config Config) (*Worker, error) {
	config.Store.Log = config.Log
	s, err := store.Open(ctx, config.Store)
	return &Worker{store: s}, err
}

func (w *Worker) startQueue(ctx context.Context, config Config) (err error) {
	config.Jobs.Log = config.Log
	config.Jobs.Memory = cmp.Or(config.Jobs.Memory, defaultMemory())
	if config.Jobs.Engine.Run == nil {
		config.Jobs.Engine = jobs.Engine{Check: analysis.Check, Run: analysis.Run}
	}
	w.queue, err = jobs.Start(ctx, w.store, config.Jobs)
	return err
}

// Stop hands the runs in progress back to the queue, and closes the store.
func (w *Worker) Stop() error {
	w.queue.Stop()
	return w.store.Close()
}

// Server is the running dashboard.
type Server struct {
	Links
	// Failed receives the error if the server stops accepting connections by itself.
	Failed <-chan error

	worker    *Worker
	http      *http.Server
	requests  sync.RWMutex
	hangUp    context.CancelFunc
	forgetURL func()
}

// Start opens the data, listens, and serves until Stop.
func Start(ctx context.Context, config Config) (*Server, error) {
	if config.Jobs.Workers == 0 && config.Store.URL == "" {
		return nil, fault.New(fault.Invalid, "With --workers 0 nothing would do the runs. It is for a server on PostgreSQL with separate workers.")
	}
	worker, err := openStore(ctx, config)
	if err != nil {
		return nil, err
	}
	listener, err := listenNear(config.Addr, config.AnyPort)
	if err != nil {
		return nil, errors.Join(err, worker.store.Close())
	}
	access, links, err := planAccess(ctx, config, listener.Addr().(*net.TCPAddr), worker.store)
	if err == nil {
		// Alone on a laptop, there is nobody to keep a worker for.
		config.Jobs.KeepSlot = access.Token != ""
		err = worker.startQueue(ctx, config)
	}
	if err != nil {
		return nil, errors.Join(err, listener.Close(), worker.store.Close())
	}
	s := &Server{Links: links, worker: worker, forgetURL: recordURL(config.Store, links)}
	s.serve(listener, handlers.New(handlers.Config{Store: worker.store, Queue: worker.queue, Access: access, Log: config.Log}), config.Log)
	return s, nil
}

func (s *Server) serve(listener net.Listener, site http.Handler, log *slog.Logger) {
	base, hangUp := context.WithCancel(context.Background())
	failed := make(chan error, 1)
	s.Failed, s.hangUp = failed, hangUp
	s.http = &http.Server{
		// net/http forgets a connection that becomes a WebSocket, so requests are counted here.
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			s.requests.RLock()
			defer s.requests.RUnlock()
			site.ServeHTTP(w, r)
		}),
		BaseContext:       func(net.Listener) context.Context { return base },
		ReadHeaderTimeout: headerLimit, ReadTimeout: requestLimit, WriteTimeout: responseLimit, IdleTimeout: idleLimit, MaxHeaderBytes: maxHeaderBytes,
		ErrorLog: slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	go func() {
		if err := s.http.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			failed <- err
		}
	}()
}

// Stop hands the runs in progress back to the queue, tells viewers to come back, and closes the store.
func (s *Server) Stop() error {
	s.forgetURL()
	ctx, cancel := context.WithTimeout(context.Background(), drainLimit)
	defer cancel()
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		_ = s.http.Shutdown(ctx)
		s.requests.Lock()
		defer s.requests.Unlock()
	}()
	s.worker.queue.Stop()
	select {
	case <-drained:
	case <-ctx.Done():
	}
	s.hangUp()
	_ = s.http.Close()
	return s.worker.store.Close()
}
