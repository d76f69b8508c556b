package handlers

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"encoding/hex"
	"net/http"
	"net/url"
	"strings"

	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// Access says who gets in. The zero value admits anyone on this machine, as the host.
type Access struct {
	// Token admits a guest. If it is empty, no token is asked for.
	Token string
	// HostToken admits the host, who sees and manages everything.
	HostToken string
	// CookieSuffix tells this server's cookies from those of one on another port, which browsers do not.
	CookieSuffix string
	// GuestLink is the address to give to a class.
	GuestLink string
	// PublicURL is the scheme and host at which a reverse proxy offers the server.
	PublicURL *url.URL
	// OnNetwork says that the server listens beyond loopback, so any IP address may be its own.
	OnNetwork bool
	// Names are more host names that it answers to.
	Names []string
}

const (
	guestCookie = "sandwich_token"
	// The host's cookie is separate, so that trying the class link does not demote them.
	hostCookie = "sandwich_host"
	// browserCookie tells one guest from another.
	browserCookie = "sandwich_browser"
	// cookieSeconds outlasts a course.
	cookieSeconds = 365 * 24 * 60 * 60

	// The owners that are not browsers. These are stored.
	hostOwner = store.HostOwner
	// scriptOwner is shared by all who send the guests' token and keep no cookies.
	scriptOwner = "script"
)

// visitor is whoever made a request.
type visitor struct{ owner string }

type visitorKey struct{}

func visitorOf(r *http.Request) visitor { return r.Context().Value(visitorKey{}).(visitor) }

func (v visitor) isHost() bool { return v.owner == hostOwner }

// manages reports whether the visitor may change an owner's work.
func (v visitor) manages(owner string) bool { return v.isHost() || v.owner == owner }

// scope is the owner whose work is listed to the visitor, or empty for everyone's.
func (v visitor) scope() string {
	if v.isHost() {
		return ""
	}
	return v.owner
}

var errNoToken = fault.New(fault.Unauthorized, "This server needs its link. Open the link that your host gave you, "+
	"or send its token in the header Authorization: Bearer.")

func (s *server) authenticate(next http.Handler) http.Handler {
	return s.handle(func(w http.ResponseWriter, r *http.Request) error {
		a := s.access
		if a.Token == "" {
			if err := refuseForwarded(r); err != nil {
				return err
			}
		} else if r.Method == http.MethodGet && r.URL.Query().Has("token") && !strings.HasPrefix(r.URL.Path, "/api/") {
			return a.followLink(w, r)
		}
		owner := a.identify(w, r)
		if owner == "" {
			return errNoToken
		}
		next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), visitorKey{}, visitor{owner})))
		return nil
	})
}

// followLink moves a link's token into a cookie, and out of the address bar.
func (a Access) followLink(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	switch token := query.Get("token"); {
	case sameSecret(token, a.HostToken):
		a.setCookie(w, r, hostCookie+a.CookieSuffix, token)
	case sameSecret(token, a.Token):
		a.setCookie(w, r, guestCookie+a.CookieSuffix, token)
		a.browserOwner(w, r)
	default:
		return fault.New(fault.Unauthorized, "This link is wrong or out of date. Ask your host for the current one.")
	}
	query.Del("token")
	target := url.URL{Path: "/" + strings.TrimLeft(r.URL.Path, `/\`), RawQuery: query.Encode()}
	http.Redirect(w, r, target.String(), http.StatusSeeOther)
	return nil
}

// identify returns the owner that a request acts for, or "" if it is not admitted.
func (a Access) identify(w http.ResponseWriter, r *http.Request) string {
	bearer := ""
	if scheme, value, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.EqualFold(scheme, "Bearer") {
		bearer = strings.TrimSpace(value)
	}
	switch {
	case a.Token == "", sameSecret(bearer, a.HostToken), a.hasCookie(r, hostCookie, a.HostToken):
		return hostOwner
	case a.hasCookie(r, guestCookie, a.Token):
		return a.browserOwner(w, r)
	case sameSecret(bearer, a.Token):
		return scriptOwner
	}
	return ""
}

// hasCookie also accepts the name without its suffix, which browsers keep from the first release.
func (a Access) hasCookie(r *http.Request, name, token string) bool {
	return sameSecret(cookie(r, name+a.CookieSuffix), token) || sameSecret(cookie(r, name), token)
}

// browserOwner names a guest's browser. Only a hash is stored, so the data cannot be used to pose as them.
func (a Access) browserOwner(w http.ResponseWriter, r *http.Request) string {
	secret := cookie(r, browserCookie)
	if secret == "" {
		secret = rand.Text()
		a.setCookie(w, r, browserCookie, secret)
	}
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:16])
}

func (a Access) setCookie(w http.ResponseWriter, r *http.Request, name, value string) {
	// A visitor who comes straight to this machine, past the proxy, has no TLS.
	secure := a.PublicURL != nil && a.PublicURL.Scheme == "https" && (proxySign(r) != "" || strings.EqualFold(r.Host, a.PublicURL.Host))
	http.SetCookie(w, &http.Cookie{
		// Encoded, because a token may hold characters that a cookie cannot.
		Name: name, Value: base64.RawURLEncoding.EncodeToString([]byte(value)),
		Path: "/", MaxAge: cookieSeconds, HttpOnly: true, SameSite: http.SameSiteLaxMode, Secure: secure,
	})
}

func cookie(r *http.Request, name string) string {
	found, err := r.Cookie(name)
	if err != nil {
		return ""
	}
	value, err := base64.RawURLEncoding.DecodeString(found.Value)
	if err != nil {
		return ""
	}
	return string(value)
}

func sameSecret(given, secret string) bool {
	return secret != "" && subtle.ConstantTimeCompare([]byte(given), []byte(secret)) == 1
}
