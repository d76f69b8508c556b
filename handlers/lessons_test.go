package handlers_test

import (
	"net/http"
	"testing"

	"sandwich/internal/dev/storetest"
)

func TestLessonsAnswerOutsideTheQueueAndRefuseBadSettings(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	if heads := s.object("GET", "/api/lessons/evidence?heads=3", "")["heads"]; heads != 3.0 {
		t.Errorf("the answer is for %v heads, want 3", heads)
	}
	if runs := s.count("runs"); runs != 0 {
		t.Errorf("a lesson left %d runs", runs)
	}
	s.refused(s.Call("GET", "/api/lessons/order?draws=1e9", "", nil), http.StatusBadRequest, "[draws]")
	s.refused(s.Call("GET", "/api/lessons/cooking", "", nil), http.StatusNotFound, "no lesson")
}
