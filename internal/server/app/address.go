package app

import (
	"cmp"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
	"syscall"

	"sandwich/handlers"
	"sandwich/internal/server/store"
	"sandwich/internal/text/fault"
)

// Links are the addresses to tell people.
type Links struct {
	// URL reaches the server from this machine. It holds no token.
	URL string
	// Guest and Host hold their tokens. They are empty if none is required.
	Guest, Host string
	HostToken   string
}

// windowsAddrInUse is WSAEADDRINUSE, which syscall.EADDRINUSE does not match there.
const windowsAddrInUse = syscall.Errno(10048)

// nextPorts are tried before the system is left to pick, so that the address, and with it
// what the browser remembers, is the same from day to day.
const nextPorts = 9

func listenNear(addr string, anyPort bool) (net.Listener, error) {
	listener, err := listen(addr)
	if err == nil || !anyPort {
		return listener, err
	}
	host, port, _ := net.SplitHostPort(addr)
	first, _ := strconv.Atoi(port)
	for i := range nextPorts {
		if listener, err := listen(net.JoinHostPort(host, strconv.Itoa(first+1+i))); err == nil {
			return listener, nil
		}
	}
	return listen(net.JoinHostPort(host, "0"))
}

func listen(addr string) (net.Listener, error) {
	host, port, err := net.SplitHostPort(addr)
	if err != nil {
		return nil, fault.New(fault.Invalid, "--addr must be a host and a port, such as 127.0.0.1:8080, not %q.", addr)
	}
	listener, err := net.Listen("tcp", addr)
	if errors.Is(err, syscall.EADDRINUSE) || errors.Is(err, windowsAddrInUse) {
		number, _ := strconv.Atoi(port)
		return nil, fault.New(fault.Conflict, "Port %s is already in use. Stop the program that has it, or choose another port, such as --addr %s.",
			port, net.JoinHostPort(host, strconv.Itoa(number%65535+1)))
	}
	if err != nil {
		return nil, fault.New(fault.Invalid, "Cannot listen on %s (%v). Give --addr an address of this machine and a port from 1024.", addr, err)
	}
	return listener, nil
}

// cookieSuffixLetters make it one in a billion that two servers share the names of their cookies.
const cookieSuffixLetters = 6

// planAccess decides, from where the server can be reached, whether it needs a token.
func planAccess(ctx context.Context, config Config, bound *net.TCPAddr, s *store.Store) (handlers.Access, Links, error) {
	public, err := parsePublicURL(config.PublicURL)
	if err != nil {
		return handlers.Access{}, Links{}, err
	}
	access := handlers.Access{PublicURL: public, OnNetwork: !bound.IP.IsLoopback(), Names: hostNames(config.Addr, bound)}
	local, shared := bound.IP, bound.IP
	if bound.IP.IsUnspecified() {
		local, shared = net.IPv4(127, 0, 0, 1), networkIP()
	}
	links := Links{URL: httpURL(local, bound.Port)}
	if !access.OnNetwork && public == nil && config.Token == "" {
		return access, links, nil
	}

	// Both tokens come from a stored secret, so links outlast a restart. A new --token replaces both.
	secret, err := s.Secret(ctx, "tokens")
	if err != nil {
		return access, links, err
	}
	access.Token = cmp.Or(config.Token, deriveToken(secret, "guest"))
	access.HostToken = deriveToken(secret, "host "+access.Token)
	access.CookieSuffix = "_" + deriveToken(secret, "cookies")[:cookieSuffixLetters]
	base := httpURL(shared, bound.Port)
	if public != nil {
		base = public.String()
	}
	links.Guest = base + "/?token=" + url.QueryEscape(access.Token)
	links.Host = base + "/?token=" + access.HostToken
	access.GuestLink, links.HostToken = links.Guest, access.HostToken
	return access, links, nil
}

// deriveToken returns 120 bits, in letters that can be typed from a slide.
func deriveToken(secret, purpose string) string {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(purpose))
	return strings.ToLower(base32.StdEncoding.EncodeToString(mac.Sum(nil)[:15]))
}

// parsePublicURL returns the URL in the form that a browser gives as its Origin.
func parsePublicURL(text string) (*url.URL, error) {
	if text == "" {
		return nil, nil
	}
	parsed, err := url.Parse(text)
	if err != nil || parsed.Hostname() == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, fault.New(fault.Invalid, "--public-url must be an address such as https://sandwich.example.edu, not %q.", text)
	}
	if strings.Trim(parsed.Path, "/") != "" {
		return nil, fault.New(fault.Invalid, "--public-url cannot have a path (%s): Sandwich needs a host name of its own.", parsed.Path)
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[parsed.Scheme]
	return &url.URL{Scheme: parsed.Scheme, Host: strings.TrimSuffix(strings.ToLower(parsed.Host), defaultPort)}, nil
}

// hostNames lists the name given in --addr and, on a network, the machine's own.
func hostNames(addr string, bound *net.TCPAddr) []string {
	var names []string
	if given, _, _ := net.SplitHostPort(addr); given != "" {
		names = append(names, given)
	}
	if machine, err := os.Hostname(); err == nil && !bound.IP.IsLoopback() {
		short, _, _ := strings.Cut(machine, ".")
		names = append(names, machine, short, short+".local")
	}
	return names
}

// networkIP guesses the address by which others reach this machine.
func networkIP() net.IP {
	interfaces, _ := net.Interfaces()
	for _, candidate := range interfaces {
		// A point-to-point link is a VPN, which the room is not on.
		if candidate.Flags&net.FlagRunning == 0 || candidate.Flags&net.FlagPointToPoint != 0 {
			continue
		}
		addresses, _ := candidate.Addrs()
		for _, address := range addresses {
			if network, ok := address.(*net.IPNet); ok && network.IP.To4() != nil && network.IP.IsGlobalUnicast() {
				return network.IP
			}
		}
	}
	return net.IPv4(127, 0, 0, 1)
}

func httpURL(ip net.IP, port int) string {
	return "http://" + net.JoinHostPort(ip.String(), strconv.Itoa(port))
}
