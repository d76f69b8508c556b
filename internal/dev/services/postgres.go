package services

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// Cluster is a PostgreSQL of one's own, which can be restarted.
type Cluster struct{ URL string }

// StartCluster starts one with .ci/postgres.
func StartCluster() (Cluster, error) {
	url, err := postgresScript()
	return Cluster{url}, err
}

// Postgres starts a cluster that is removed when the test ends.
func Postgres(t testing.TB) Cluster {
	t.Helper()
	// The script would install it.
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) == 0 {
		find(t, "initdb")
	}
	cluster, err := StartCluster()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cluster.Remove() })
	return cluster
}

// Down shuts it down: "fast" ends each session in good order, and "immediate" is a crash.
func (c Cluster) Down(mode string) error { return c.control("down", mode) }

// Up starts it again.
func (c Cluster) Up() error { return c.control("up") }

// Remove stops it and deletes its data.
func (c Cluster) Remove() error { return c.control("stop") }

func (c Cluster) control(command string, args ...string) error {
	_, err := postgresScript(append([]string{command, c.URL}, args...)...)
	return err
}

func postgresScript(args ...string) (string, error) {
	_, thisFile, _, _ := runtime.Caller(0)
	cmd := exec.Command(filepath.Join(filepath.Dir(thisFile), "../../../.ci/postgres"), args...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	printed, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf(".ci/postgres: %w\n%s", err, &complaints)
	}
	return strings.TrimSpace(string(printed)), nil
}

// PgBouncer puts a pooler with so many sessions before a database, and returns the URL that leads through it.
func PgBouncer(t testing.TB, database, mode string, sessions int) string {
	t.Helper()
	program, dir, address := find(t, "pgbouncer"), t.TempDir(), must(FreeAddress())
	target := must(url.Parse(database))
	password, _ := target.User.Password()
	users := writeFile(t, dir, "users", fmt.Sprintf("%q %q\n", target.User.Username(), password))
	host, port, _ := net.SplitHostPort(address)
	args := []string{"-q", writeFile(t, dir, "pgbouncer.ini", fmt.Sprintf(`[databases]
* = host=%s port=%s
[pgbouncer]
listen_addr = %s
listen_port = %s
unix_socket_dir =
auth_type = scram-sha-256
auth_file = %s
pool_mode = %s
default_pool_size = %d
`, target.Hostname(), target.Port(), host, port, users, mode, sessions))}
	// It refuses to stay root.
	if os.Getuid() == 0 {
		args = append([]string{"-u", "nobody"}, args...)
	}
	serve(t, address, program, args...)
	target.Host = address
	return target.String()
}
