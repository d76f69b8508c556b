package app_test

import (
	"bytes"
	"context"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sandwich/datasets"
	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
	"sandwich/internal/dev/services"
	"sandwich/internal/dev/storetest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func wantRefusal(t *testing.T, err error, status int, words string) {
	t.Helper()
	if refusal, ok := errors.AsType[*client.Refusal](err); !ok || refusal.Status != status || !strings.Contains(refusal.Message, words) {
		t.Errorf("got %v, want status %d and %q", err, status, words)
	}
}

// certificate writes out the one that httptest has, and returns a transport that trusts it under any name.
func certificate(t *testing.T) (cert, key string, trusting *http.Transport) {
	server := httptest.NewTLSServer(nil)
	defer server.Close()
	write := func(kind string, content []byte) string {
		path := filepath.Join(t.TempDir(), "pem")
		if err := os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	trusting = &http.Transport{TLSClientConfig: server.Client().Transport.(*http.Transport).TLSClientConfig.Clone()}
	trusting.TLSClientConfig.ServerName = "example.com"
	return write("CERTIFICATE", server.Certificate().Raw), write("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(server.TLS.Certificates[0].PrivateKey))), trusting
}

func TestTheManualsNginxConfiguration(t *testing.T) {
	manual := matches("(?s)```nginx\n(.*?)```", string(must(os.ReadFile("../../../docs/hosting.md"))))
	// Without its line for the error log the token must show there, or the search for it proves nothing.
	for block, leaks := range map[string]bool{manual: false, strings.Replace(manual, "error_log", "# error_log", 1): true} {
		t.Run(fmt.Sprint("leaks=", leaks), func(t *testing.T) {
			address := must(services.FreeAddress())
			config := apptest.Config(storetest.SQLite(t))
			config.PublicURL = strings.Replace("https://"+address, "127.0.0.1", "sandwich.example.edu", 1)
			server, stop := apptest.StartWith(t, config)
			cert, key, transport := certificate(t)
			logs := services.Nginx(t, address, strings.NewReplacer("listen 443", "listen "+address,
				"/etc/ssl/sandwich.pem", cert, "/etc/ssl/sandwich.key", key, "http://127.0.0.1:8080", server.URL).Replace(block))

			// The name is never looked up.
			transport.DialContext = func(ctx context.Context, _, _ string) (net.Conn, error) {
				return new(net.Dialer).DialContext(ctx, "tcp", address)
			}
			defer transport.CloseIdleConnections()
			student := client.New(config.PublicURL)
			student.HTTP.Transport = transport
			student.Header.Set("Origin", config.PublicURL)
			attendThroughProxy(t, student, server.Guest)

			stop()
			wantRefusal(t, student.Follow(server.Guest), http.StatusBadGateway, "")
			_, token, _ := strings.Cut(server.Guest, "token=")
			logged := append(must(os.ReadFile(logs+"/error.log")), must(os.ReadFile(logs+"/access.log"))...)
			if bytes.Contains(logged, []byte(token)) != leaks {
				t.Errorf("nginx logged:\n%s", logged)
			}
		})
	}
}

func attendThroughProxy(t *testing.T, student *client.Client, link string) {
	wantRefusal(t, student.Call("GET", "/api/runs", "", nil), http.StatusUnauthorized, "needs its link")
	var access struct{ Shared, Host bool }
	if err := errors.Join(student.Follow(link), student.Call("GET", "/api/access", "", &access)); err != nil || !access.Shared || access.Host {
		t.Fatalf("a student got %+v, %v", access, err)
	}
	// The file is above nginx's own limit of 1 MB.
	content := append(bytes.Clone(must(datasets.FindSample("pima")).Bytes()), bytes.Repeat([]byte("\n"), 1<<20)...)
	id := must(student.Start(must(student.Upload("pima.csv", content)), `"model":"probit"`))
	seen := map[string]bool{}
	if err := student.Watch(t.Context(), id, func(event client.Event) { seen[event.Type] = true }); err != nil || !seen["bounds"] || !seen["result"] {
		t.Errorf("the WebSocket brought %v, and ended with %v", seen, err)
	}
}

func TestAProxyBeforeADefaultServerIsRefused(t *testing.T) {
	for name, directives := range map[string]string{
		"bare":              "",
		"with the Host":     "proxy_set_header Host $http_host;",
		"with an address":   "proxy_http_version 1.1; proxy_set_header X-Real-IP $remote_addr;",
		"with the protocol": "proxy_http_version 1.1; proxy_set_header X-Forwarded-Proto $scheme;",
	} {
		t.Run(name, func(t *testing.T) {
			url, address := apptest.Start(t), must(services.FreeAddress())
			services.Nginx(t, address, fmt.Sprintf("server { listen %s; location / { proxy_pass %s; %s } }", address, url, directives))
			script, visitor := client.New(url), client.New("http://"+address)
			defer script.HTTP.CloseIdleConnections()
			defer visitor.HTTP.CloseIdleConnections()
			id := must(script.Start("sample:pima", `"iterations":10,"preset":"paper"`))
			for _, request := range []string{"GET /", "GET /api/runs", "POST /api/datasets", "DELETE /api/runs/" + id, "GET /api/runs/" + id + "/events"} {
				method, path, _ := strings.Cut(request, " ")
				wantRefusal(t, visitor.Call(method, path, "", nil), http.StatusForbidden, "--public-url")
			}
			if err := visitor.Call("GET", "/healthz", "", nil); err != nil {
				t.Error(err)
			}
			must(script.Run(id))
		})
	}
}
