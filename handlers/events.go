package handlers

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"sandwich/internal/server/jobs"
	"sandwich/internal/text/fault"
)

const (
	pingInterval = 20 * time.Second
	// A viewer is dropped when it answers no ping, or takes no message, for so long.
	silenceLimit = 3 * pingInterval
	sendLimit    = 30 * time.Second
	// closeLimit is how long a viewer has to acknowledge the end.
	closeLimit = 5 * time.Second
	// Viewers have nothing to say.
	maxViewerMessage = 1024
)

func (s *server) history(w http.ResponseWriter, r *http.Request) error {
	events, err := s.queue.History(r.Context(), idOf(r))
	if err != nil {
		return err
	}
	return reply(w, map[string]any{"events": events})
}

func (s *server) streamEvents(w http.ResponseWriter, r *http.Request) error {
	if !s.access.admitsSocket(r) {
		return errForeignOrigin
	}
	if _, err := s.store.Status(r.Context(), idOf(r)); err != nil {
		return err
	}
	upgrader := websocket.Upgrader{
		HandshakeTimeout: sendLimit,
		CheckOrigin:      s.access.admitsSocket,
		Error: func(w http.ResponseWriter, r *http.Request, _ int, _ error) {
			s.fail(w, r, fault.New(fault.Invalid, "This address is a WebSocket. Without one, replace /events with /history. "+
				"A reverse proxy must pass on the Upgrade and Connection headers."))
		},
	}
	if conn, err := upgrader.Upgrade(w, r, nil); err == nil {
		s.stream(r.Context(), conn, idOf(r))
	}
	return nil
}

func (s *server) stream(ctx context.Context, conn *websocket.Conn, id string) {
	ctx, gone := context.WithCancel(ctx)
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer conn.Close()
	helpers.Go(func() { defer gone(); listen(conn) })
	helpers.Go(func() { ping(ctx, conn) })

	err := s.queue.Watch(ctx, id, func(message json.RawMessage) error {
		_ = conn.SetWriteDeadline(time.Now().Add(sendLimit))
		return conn.WriteMessage(websocket.TextMessage, message)
	})
	code := websocket.CloseNormalClosure
	if errors.Is(err, jobs.ErrStopping) {
		code = websocket.CloseServiceRestart
	} else if err != nil {
		return
	}
	if conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, ""), time.Now().Add(sendLimit)) == nil {
		// Closing at once could reset the connection under messages that are still on their way.
		select {
		case <-ctx.Done():
		case <-time.After(closeLimit):
		}
	}
}

// listen returns when the viewer leaves or falls silent.
func listen(conn *websocket.Conn) {
	conn.SetReadLimit(maxViewerMessage)
	alive := func(string) error { return conn.SetReadDeadline(time.Now().Add(silenceLimit)) }
	conn.SetPongHandler(alive)
	for err := alive(""); err == nil; {
		_, _, err = conn.ReadMessage()
	}
}

func ping(ctx context.Context, conn *websocket.Conn) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pingInterval):
			_ = conn.WriteControl(websocket.PingMessage, nil, time.Now().Add(sendLimit))
		}
	}
}
