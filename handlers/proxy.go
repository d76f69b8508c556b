package handlers

import (
	"net/http"
	"net/url"
	"strings"

	"sandwich/internal/text/fault"
)

// proxyHeaders start the names of headers that only a proxy or a tunnel adds.
var proxyHeaders = []string{"Forwarded", "Via", "X-Forwarded-", "X-Original-", "X-Real-Ip", "X-Client-Ip", "True-Client-Ip", "Cf-Connecting-Ip"}

// proxySign returns what shows that a request was forwarded, or "" if nothing does.
func proxySign(r *http.Request) string {
	for name := range r.Header {
		for _, start := range proxyHeaders {
			if strings.HasPrefix(name, start) {
				return "it has the header " + name
			}
		}
	}
	if !r.ProtoAtLeast(1, 1) {
		return "it uses HTTP/1.0, as nginx does"
	}
	// The browser says that the page and the request have one address, yet the request came with another.
	page, err := url.Parse(r.Referer())
	if r.Header.Get("Sec-Fetch-Site") == "same-origin" && err == nil && page.Host != "" && !strings.EqualFold(page.Host, r.Host) {
		return "its page was opened at another address"
	}
	return ""
}

// refuseForwarded is for a server that asks for no token. It takes whoever reaches it for
// the host, which is safe only while they must be on this machine.
func refuseForwarded(r *http.Request) error {
	sign := proxySign(r)
	if sign == "" {
		return nil
	}
	return fault.New(fault.Forbidden, "This request seems to have come through a proxy: %.80s. This server asks for no token, "+
		"so every visitor could read and delete everything. To share it, start it with --public-url and the proxy's address, "+
		"and hand out the link that it prints. A script on the server's machine should connect directly, with HTTP/1.1.", sign)
}
