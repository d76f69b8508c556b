package handlers

import (
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"runtime/debug"
	"slices"
	"strings"

	"sandwich/internal/text/fault"
)

const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; " +
	"font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"

func securityHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", contentSecurityPolicy)
		header.Set("X-Content-Type-Options", "nosniff")
		// A run's address is the permission to see it, so other sites must not learn it.
		header.Set("Referrer-Policy", "same-origin")
		header.Set("Cross-Origin-Resource-Policy", "same-origin")
		header.Set("Cache-Control", "no-store")
		next.ServeHTTP(w, r)
	})
}

// filter makes middleware that passes a request on unless check objects.
func (s *server) filter(next http.Handler, check func(*http.Request) error) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		if err := check(r); err != nil {
			return err
		}
		next.ServeHTTP(w, r)
		return nil
	})
}

// checkHost stops a web page from reaching this server by pointing its own name at our address.
func (s *server) checkHost(next http.Handler) http.Handler {
	return s.filter(next, func(r *http.Request) error {
		if s.access.admitsHost(r.Host) {
			return nil
		}
		return fault.New(fault.Forbidden, "This server does not answer to the name %.80q. "+
			"Use the address that it printed, or start it with --public-url and this address.", r.Host)
	})
}

func (a Access) admitsHost(hostport string) bool {
	host, _, err := net.SplitHostPort(hostport)
	if err != nil {
		host = strings.Trim(hostport, "[]")
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if host == "localhost" || a.PublicURL != nil && strings.EqualFold(host, a.PublicURL.Hostname()) {
		return true
	}
	if address, err := netip.ParseAddr(host); err == nil {
		return a.OnNetwork || address.IsLoopback()
	}
	return slices.ContainsFunc(a.Names, func(name string) bool { return strings.EqualFold(host, name) })
}

var errForeignOrigin = fault.New(fault.Forbidden, "This request came from a page on another site, so it was refused. "+
	"Behind a reverse proxy, start the server with --public-url.")

// checkOrigin refuses writes that another site's page makes in a visitor's name.
func (s *server) checkOrigin(next http.Handler) http.Handler {
	protection := http.NewCrossOriginProtection()
	return s.filter(next, func(r *http.Request) error {
		if s.access.isPublicOrigin(r.Header.Get("Origin")) || protection.Check(r) == nil {
			return nil
		}
		return errForeignOrigin
	})
}

func (a Access) isPublicOrigin(origin string) bool {
	return a.PublicURL != nil && strings.EqualFold(origin, a.PublicURL.String())
}

// admitsSocket checks a WebSocket's origin, which the rule for writes passes because it is a GET.
func (a Access) admitsSocket(r *http.Request) bool {
	origin := r.Header.Get("Origin")
	parsed, err := url.Parse(origin)
	return origin == "" || a.isPublicOrigin(origin) || err == nil && strings.EqualFold(parsed.Host, r.Host)
}

// atMost refuses requests beyond n at once, where each holds memory for a long time.
func (s *server) atMost(n int, what string) func(http.Handler) http.Handler {
	slots := make(chan struct{}, n)
	return func(next http.Handler) http.Handler {
		return s.handle(func(w http.ResponseWriter, r *http.Request) error {
			select {
			case slots <- struct{}{}:
				defer func() { <-slots }()
				next.ServeHTTP(w, r)
				return nil
			default:
				return fault.New(fault.Busy, "The server has as many %s as it can take. Try again in a moment.", what)
			}
		})
	}
}

func (s *server) recoverPanics(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) (err error) {
		defer func() {
			if value := recover(); value != nil {
				err = fmt.Errorf("panic: %v\n%s", value, debug.Stack())
			}
		}()
		next.ServeHTTP(w, r)
		return nil
	})
}
