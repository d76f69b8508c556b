package handlers_test

import (
	"bytes"
	"errors"
	"image/png"
	"log/slog"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"sandwich/internal/dev/client"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/app"
	"sandwich/internal/server/store"
)

// classToken has characters that neither a cookie nor an address can hold as they are.
const classToken = `room 101; "é"&`

func withToken(config *app.Config) { config.Token = classToken }

// with returns another client of the site, which sends the given headers.
func (s site) with(header ...string) site {
	s.Client = client.New(s.URL)
	for i := 0; i < len(header); i += 2 {
		s.Header.Set(header[i], header[i+1])
	}
	return s
}

// browser returns another client of the site, which has opened a link.
func (s site) browser(link string) site {
	s = s.with()
	s.ok(s.Follow(link))
	return s
}

func TestForeignHostsAndOriginsAreRefused(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	id := s.id(s.Start("sample:pima", `"seed":1`))
	for _, host := range []string{"localhost:8080", "LOCALHOST", "[::1]:80", "127.0.0.1"} {
		s.ok(s.with("Host", host).Call("GET", "/api/runs", "", nil))
	}
	for _, host := range []string{"other.example", "localhost.other.example:8080", "127.0.0.1.other.example", "192.0.2.1"} {
		s.refused(s.with("Host", host).Call("GET", "/api/runs", "", nil), 403, "--public-url")
	}
	for _, origin := range []string{"https://other.example", "null", "http://127.0.0.1:1"} {
		foreign := s.with("Origin", origin)
		s.refused(foreign.Call("POST", "/api/runs/"+id+"/cancel", "", nil), 403, "another site")
		s.refused(foreign.Call("DELETE", "/api/runs/"+id, "", nil), 403, "another site")
		s.refused(foreign.Watch(t.Context(), id, nil), 403, "")
	}
	own := s.with("Origin", s.URL)
	_, err := own.Await(t.Context(), own.id(own.Start("sample:pima", `"seed":1`)))
	s.ok(err)

	header, _, err := s.Fetch("GET", "/healthz", "", nil)
	if policy := header.Get("Content-Security-Policy"); err != nil || !strings.Contains(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
		t.Errorf("the policy is %q (%v)", policy, err)
	}
}

func TestOnlyASharedServerTakesForwardedRequests(t *testing.T) {
	local, shared := startSite(t, storetest.SQLite(t)), startSite(t, storetest.SQLite(t), withToken)
	for _, header := range [][]string{
		{"X-Forwarded-For", "192.0.2.1"}, {"X-Forwarded-Host", "a.example"}, {"Forwarded", "for=192.0.2.1"}, {"Via", "1.1 Caddy"},
		{"Sec-Fetch-Site", "same-origin", "Referer", "https://a.example/runs"},
	} {
		local.refused(local.with(header...).Call("GET", "/api/runs", "", nil), 403, "through a proxy")
		shared.ok(shared.with(append(header, "Authorization", "Bearer "+classToken)...).Call("GET", "/api/runs", "", nil))
	}
	local.ok(local.with("Sec-Fetch-Site", "same-origin", "Referer", local.URL+"/runs").Call("GET", "/api/runs", "", nil))
	local.ok(local.with("Sec-Fetch-Site", "cross-site", "Referer", "https://course.example/").Call("GET", "/", "", nil))
}

func TestServersOnTwoPortsKeepTheirCookiesApart(t *testing.T) {
	first := startSite(t, storetest.SQLite(t), withToken)
	second := startSite(t, storetest.SQLite(t), func(config *app.Config) { config.Token = "another" })
	second.HTTP.Jar = first.HTTP.Jar
	first.ok(errors.Join(first.Follow(first.links.Host), second.Follow(second.links.Guest), second.Follow(second.links.Host)))
	if first.object("GET", "/api/access", "")["host"] != true || second.object("GET", "/api/access", "")["host"] != true {
		t.Error("one server's link undid the other's")
	}
	// A browser that opened its link under the first release stays in.
	second.with("Cookie", "sandwich_token=YW5vdGhlcg").object("GET", "/api/access", "")
}

func TestTheTokenIsNeededAndStaysOutOfTheLog(t *testing.T) {
	var log bytes.Buffer
	s := startSite(t, storetest.SQLite(t), withToken, func(config *app.Config) { config.Log = slog.New(slog.NewTextHandler(&log, nil)) })
	script := s.with("Authorization", "Bearer "+classToken)
	id := script.id(script.Start(script.id(script.Upload("a.csv", []byte(smallCSV))), `"seed":1`))
	_, err := script.Await(t.Context(), id)
	s.ok(err)
	script.object("PATCH", "/api/runs/"+id, `{"name":"no cookie was needed"}`)

	s.ok(s.Call("GET", "/healthz", "", nil))
	s.ok(s.Call("GET", "/static/icon.svg", "", nil))
	s.refused(s.Follow("/?token=wrong"), 401, "out of date")
	for _, stranger := range []site{s, s.with("Authorization", "Bearer wrong"), s.with("Authorization", "Bearer ")} {
		for _, path := range []string{"/", "/runs/" + id, "/api/samples", "/api/runs/" + id, "/api/runs?token=" + url.QueryEscape(classToken)} {
			s.refused(stranger.Call("GET", path, "", nil), 401, "needs its link")
		}
		s.refused(stranger.Call("POST", "/api/datasets", "", nil), 401, "")
		s.refused(stranger.Watch(t.Context(), id, nil), 401, "")
	}
	s.browser(s.links.Guest).object("GET", "/api/samples", "")
	s.stop()
	if text := log.String(); !strings.Contains(text, "run ended") || strings.Contains(text, "101;") || strings.Contains(text, id) {
		t.Errorf("the log should tell of the run, without the token or its address:\n%s", text)
	}
}

func TestALinkSetsACookieAndLeavesTheAddressBar(t *testing.T) {
	s := startSite(t, storetest.SQLite(t), withToken)
	s.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	header, _, err := s.Fetch("GET", "/runs?q=a&token="+url.QueryEscape(classToken), "", nil)
	s.ok(err)
	cookie, err := http.ParseSetCookie(header.Get("Set-Cookie"))
	if err != nil || header.Get("Location") != "/runs?q=a" || !cookie.HttpOnly || cookie.SameSite != http.SameSiteLaxMode || cookie.Secure {
		t.Errorf("got %v, %v", header, err)
	}
}

func TestEachBrowserManagesItsOwnWork(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		s := startSite(t, data, withToken)
		ann, bob, host := s.browser(s.links.Guest), s.browser(s.links.Guest), s.browser(s.links.Host)
		// Opening the class link again changes nobody's standing.
		s.ok(ann.Follow(s.links.Guest))
		s.ok(host.Follow(s.links.Guest))
		dataset := ann.id(ann.Upload("private.csv", []byte(smallCSV)))
		id := ann.id(ann.Start(dataset, `"seed":1`))

		for _, other := range []site{bob, s.with("Authorization", "Bearer "+classToken)} {
			if run, err := other.Await(t.Context(), id); err != nil || run.State != "done" || run.Mine {
				t.Errorf("a shared run should be seen and not owned: %+v, %v", run, err)
			}
			if other.count("runs")+other.count("datasets")+other.count("runs?dataset="+dataset) != 0 {
				t.Error("Ann's work is listed to someone else")
			}
			for _, request := range []string{
				"POST runs/" + id + "/cancel", "PATCH runs/" + id, "DELETE runs/" + id, "POST runs/" + id + "/map",
				"GET datasets/" + dataset, "GET datasets/" + dataset + "/file", "PATCH datasets/" + dataset, "DELETE datasets/" + dataset,
			} {
				method, path, _ := strings.Cut(request, " ")
				s.refused(other.Call(method, "/api/"+path, `{"name":"taken"}`, nil), 403, "")
			}
			_, err := other.Start(dataset, `"seed":1`)
			s.refused(err, 403, "someone else's")
		}
		for _, manager := range []site{ann, host} {
			if manager.count("runs") != 1 || manager.count("datasets") != 1 {
				t.Error("Ann's work is not listed to her or to the host")
			}
			manager.object("PATCH", "/api/runs/"+id, `{"name":"renamed"}`)
		}
		host.object("DELETE", "/api/datasets/"+dataset, "")

		handout := host.id(host.Upload("handout.csv", []byte(smallCSV)))
		bob.id(bob.Start(handout, `"seed":1`))
		s.refused(bob.Call("DELETE", "/api/datasets/"+handout, "", nil), 403, "")

		if host.object("GET", "/api/access", "")["link"] != s.links.Guest || bob.object("GET", "/api/access", "")["host"] != false {
			t.Error("/api/access is wrong about who is who")
		}
		_, code, _ := host.Fetch("GET", "/api/access/qr.png", "", nil)
		_, err := png.Decode(bytes.NewReader(code))
		s.ok(err)
	})
}

func TestBehindAReverseProxy(t *testing.T) {
	data := storetest.SQLite(t)
	public := func(config *app.Config) { config.PublicURL = "https://Sandwich.example:443/" }
	s := startSite(t, data, public)
	token, ok := strings.CutPrefix(s.links.Guest, "https://sandwich.example/?token=")
	if !ok || len(token) < 20 {
		t.Fatalf("the link is %s", s.links.Guest)
	}
	s.refused(s.Call("GET", "/api/runs", "", nil), 401, "")

	// Some proxies pass the Host on, and some put the server's own.
	for _, host := range []string{"sandwich.example", strings.TrimPrefix(s.URL, "http://")} {
		proxied := s.with("Host", host, "Origin", "https://sandwich.example", "X-Forwarded-For", "192.0.2.1", "Authorization", "Bearer "+token)
		_, err := proxied.Await(t.Context(), proxied.id(proxied.Start("sample:pima", `"seed":1`)))
		s.ok(err)
		proxied.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		if header, _, _ := proxied.Fetch("GET", "/?token="+token, "", nil); !strings.Contains(header.Get("Set-Cookie"), "Secure") {
			t.Errorf("the cookie is %q", header.Get("Set-Cookie"))
		}
	}
	s.refused(s.with("Host", "other.example", "Authorization", "Bearer "+token).Call("GET", "/api/runs", "", nil), 403, "")

	s.stop()
	again := startSite(t, data, public)
	if again.links.Guest != s.links.Guest || again.links.Host != s.links.Host {
		t.Error("a restart changed the links")
	}
	again.stop()
	s.refused(startSite(t, data, public, withToken).Follow(s.links.Host), 401, "out of date")
}

func TestStaticFilesAreCompressedAndCached(t *testing.T) {
	s := startSite(t, storetest.SQLite(t)).with("Accept-Encoding", "gzip")
	header, _, err := s.Fetch("GET", "/static/vendor/echarts.js", "", nil)
	if err != nil || header.Get("Content-Encoding") != "gzip" || !strings.HasPrefix(header.Get("Content-Type"), "text/javascript") {
		t.Fatalf("got %v, %v", header, err)
	}
	s.Header.Set("If-None-Match", header.Get("ETag"))
	if _, body, err := s.Fetch("GET", "/static/vendor/echarts.js", "", nil); err != nil || len(body) != 0 {
		t.Errorf("a file that the browser has was sent again (%v)", err)
	}
}
