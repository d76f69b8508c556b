package handlers

import (
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/skip2/go-qrcode"

	"sandwich/internal/text/fault"
)

func (s *server) mountShare(r chi.Router) {
	r.Get("/api/access", s.handle(s.describeAccess))
	r.Get("/api/access/qr.png", s.handle(s.guestLinkCode))
}

// describeAccess tells a page whether the server is shared, and tells the host the link for the class.
func (s *server) describeAccess(w http.ResponseWriter, r *http.Request) error {
	access := struct {
		Shared bool   `json:"shared"`
		Host   bool   `json:"host"`
		Link   string `json:"link,omitempty"`
	}{Shared: s.access.Token != "", Host: visitorOf(r).isHost()}
	if access.Host {
		access.Link = s.access.GuestLink
	}
	return reply(w, access)
}

func (s *server) guestLinkCode(w http.ResponseWriter, r *http.Request) error {
	if s.access.GuestLink == "" || !visitorOf(r).isHost() {
		return fault.New(fault.NotFound, "Only the host of a shared server has a link to show.")
	}
	const pixelsPerModule = -16 // The library takes a negative size as a scale.
	image, err := qrcode.Encode(s.access.GuestLink, qrcode.Medium, pixelsPerModule)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "image/png")
	_, _ = w.Write(image)
	return nil
}
