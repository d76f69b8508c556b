package app

import (
	"net"
	"strings"
	"testing"

	"sandwich/internal/dev/storetest"
)

func TestATokenIsRequiredBeyondLoopback(t *testing.T) {
	s := storetest.Open(t, storetest.SQLite(t))
	for ip, shared := range map[string]bool{"127.0.0.1": false, "::1": false, "0.0.0.0": true, "::": true, "192.0.2.7": true} {
		access, links, err := planAccess(t.Context(), Config{}, &net.TCPAddr{IP: net.ParseIP(ip), Port: 8080}, s)
		if err != nil || (access.Token != "") != shared || (links.Guest != links.Host) != shared {
			t.Errorf("on %s: %+v, %v", ip, links, err)
		}
		if strings.Contains(links.Guest, "0.0.0.0") || strings.Contains(links.Guest, "[::]") {
			t.Errorf("nobody can open %s", links.Guest)
		}
	}
}
