package services

import (
	"fmt"
	"testing"
)

// Nginx runs a server block that listens at address. As on Debian, it logs requests and errors
// unless the block says otherwise. It returns the folder with access.log and error.log.
func Nginx(t testing.TB, address, server string) (logs string) {
	t.Helper()
	program, dir := find(t, "nginx"), t.TempDir()
	config := writeFile(t, dir, "nginx.conf", fmt.Sprintf(`
		daemon off; master_process off; pid nginx.pid; error_log error.log;
		events {}
		http {
			access_log access.log;
			client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
			%s
		}`, server))
	serve(t, address, program, "-p", dir, "-e", "stderr", "-c", config)
	return dir
}
