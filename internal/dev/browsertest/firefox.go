package browsertest

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"github.com/tidwall/gjson"
)

// firefoxPreferences keep Firefox from calling home. The application is at an IP address, and needs no DNS.
const firefoxPreferences = `user_pref("network.dns.disabled", true);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
`

// Firefox is a headless Firefox with one tab, driven by WebDriver BiDi, since chromedp speaks only Chromium's protocol.
// A console error fails the test.
type Firefox struct {
	t       testing.TB
	socket  *websocket.Conn
	context string
	sent    int64
}

type params = map[string]any

// OpenFirefox starts Firefox until the test ends. It skips the test if there is none on the PATH.
func OpenFirefox(t testing.TB) *Firefox {
	t.Helper()
	path := findProgram("firefox-esr", "firefox")
	if path == "" {
		t.Skip("Firefox is not installed, so this browser test is skipped.")
	}
	socket, reply, err := websocket.DefaultDialer.DialContext(t.Context(), startFirefox(t, path)+"/session", nil)
	if err != nil {
		t.Fatal(err)
	}
	_ = reply.Body.Close()
	f := &Firefox{t: t, socket: socket}
	t.Cleanup(func() {
		// Asked to close, Firefox ends its child processes too, and hangs up when it is done.
		_ = socket.WriteJSON(params{"id": 0, "method": "browser.close", "params": params{}})
		_ = socket.SetReadDeadline(time.Now().Add(patience))
		for err == nil {
			_, _, err = socket.ReadMessage()
		}
		_ = socket.Close()
	})
	f.must("session.new", params{"capabilities": params{}})
	f.context = f.must("browsingContext.create", params{"type": "tab"}).Get("context").String()
	f.must("session.subscribe", params{"events": []string{"log.entryAdded"}, "contexts": []string{f.context}})
	f.must("browsingContext.setViewport", params{"context": f.context, "viewport": params{"width": 1280, "height": 720}})
	return f
}

// startFirefox returns the address at which it listens.
func startFirefox(t testing.TB, path string) string {
	t.Helper()
	profile := t.TempDir()
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxPreferences), 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.Command(path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0") //nolint:noctx // It must outlive the test's context, to be closed gently.
	command.Env = append(os.Environ(), "HOME="+profile)
	log, err := command.StderrPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	kill := time.AfterFunc(2*patience, func() { _ = command.Process.Kill() })
	t.Cleanup(func() {
		kill.Reset(patience)
		_ = command.Wait()
		kill.Stop()
	})
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if _, address, found := strings.Cut(lines.Text(), "WebDriver BiDi listening on "); found {
			kill.Stop()
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return address
		}
	}
	t.Fatal("Firefox did not start")
	return ""
}

// send returns the reply to a command, which may be an error.
func (f *Firefox) send(method string, with params) gjson.Result {
	f.t.Helper()
	f.sent++
	_ = f.socket.SetReadDeadline(time.Now().Add(patience))
	err := f.socket.WriteJSON(params{"id": f.sent, "method": method, "params": with})
	for err == nil {
		var raw json.RawMessage
		err = f.socket.ReadJSON(&raw)
		message := gjson.ParseBytes(raw)
		if message.Get("params.level").String() == "error" {
			f.t.Errorf("Firefox's console: %s", message.Get("params.text"))
		}
		if message.Get("id").Int() == f.sent {
			return message
		}
	}
	f.t.Fatalf("%s: %v", method, err)
	return gjson.Result{}
}

func (f *Firefox) must(method string, with params) gjson.Result {
	f.t.Helper()
	reply := f.send(method, with)
	if reply.Get("type").String() != "success" {
		f.t.Fatalf("%s: %s", method, reply.Get("message"))
	}
	return reply.Get("result")
}

func (f *Firefox) evaluate(expression string) gjson.Result {
	f.t.Helper()
	return f.send("script.evaluate", params{"expression": expression, "target": params{"context": f.context}, "awaitPromise": true}).Get("result.result")
}

// Go loads an address.
func (f *Firefox) Go(address string) {
	f.t.Helper()
	f.must("browsingContext.navigate", params{"context": f.context, "url": address, "wait": "complete"})
}

// Wait waits until a JavaScript expression is truthy. It outlasts navigations.
func (f *Firefox) Wait(condition string) {
	f.t.Helper()
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(pollEvery) {
		if f.evaluate("Boolean(" + condition + ")").Get("value").Bool() {
			return
		}
	}
	f.t.Fatalf("gave up waiting for %s\nThe page says:\n%.1500s", condition, f.evaluate("document.body.innerText").Get("value"))
}

// Click clicks an element, once it is shown and enabled.
func (f *Firefox) Click(selector string) {
	f.t.Helper()
	f.Wait(`((control) => control?.checkVisibility() && control.matches(":not(:disabled)") && (control.click(), true))(` + query(selector) + ")")
}

// Choose gives a file input a file.
func (f *Firefox) Choose(selector, path string) {
	f.t.Helper()
	input := params{"sharedId": f.evaluate(query(selector)).Get("sharedId").String()}
	f.must("input.setFiles", params{"context": f.context, "element": input, "files": []string{path}})
}
