package handlers_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing"

	"github.com/gorilla/websocket"

	"sandwich/internal/analysis/fit"
	"sandwich/internal/dev/apptest"
	"sandwich/internal/dev/client"
	"sandwich/internal/dev/jobstest"
	"sandwich/internal/dev/storetest"
	"sandwich/internal/server/app"
	"sandwich/internal/server/store"
)

const smallCSV = "dose,cured\n1,no\n2,no\n-200,yes\n4,yes\n"

// site is the application with an engine that does as it is told, and a client with no cookies.
type site struct {
	*client.Client
	t      *testing.T
	links  app.Links
	engine *jobstest.Engine
	stop   func()
}

func startSite(t *testing.T, data store.Config, adjust ...func(*app.Config)) site {
	t.Helper()
	engine, config := jobstest.New(), apptest.Config(data)
	config.Jobs.Engine = engine.Engine()
	for _, change := range adjust {
		change(&config)
	}
	server, stop := apptest.StartWith(t, config)
	return site{Client: client.New(server.URL), t: t, links: server.Links, engine: engine, stop: stop}
}

func (s site) ok(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s site) id(id string, err error) string {
	s.t.Helper()
	s.ok(err)
	return id
}

func (s site) object(method, path, body string) (object map[string]any) {
	s.t.Helper()
	s.ok(s.Call(method, path, body, &object))
	return object
}

func (s site) count(list string) int {
	s.t.Helper()
	name, _, _ := strings.Cut(list, "?")
	return len(s.object("GET", "/api/"+list, "")[name].([]any))
}

// refused checks an error's status, and that its message or field holds some words.
func (s site) refused(err error, status int, words string) {
	s.t.Helper()
	refusal, ok := errors.AsType[*client.Refusal](err)
	if !ok || refusal.Status != status || !strings.Contains(refusal.Message+" ["+refusal.Field+"]", words) {
		s.t.Errorf("got %#v, want status %d with %q", err, status, words)
	}
}

func TestFromUploadToResultAndAfterARestart(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		s := startSite(t, data)
		dataset := s.id(s.Upload("trial.csv", []byte(smallCSV)))
		id := s.id(s.Start(dataset, `"model":"block"`))
		var live []string
		s.ok(s.Watch(t.Context(), id, func(event client.Event) {
			if event.State != "queued" {
				live = append(live, event.JSON)
			}
			switch event.Type {
			case "setup":
				s.engine.Proceed()
			case "result":
				if run, _ := s.Run(id); run.State != "done" {
					t.Errorf("the result came while the run was %s", run.State)
				}
			}
		}))
		s.stop()

		s = startSite(t, data)
		var replayed []string
		s.ok(s.Watch(t.Context(), id, func(event client.Event) { replayed = append(replayed, event.JSON) }))
		var history struct{ Events []json.RawMessage }
		s.ok(s.Call("GET", "/api/runs/"+id+"/history", "", &history))
		if len(live) != 5 || !reflect.DeepEqual(live, replayed) || fmt.Sprint(live) != fmt.Sprintf("%s", history.Events) {
			t.Errorf("live: %s\nreplayed: %s\nhistory: %s", live, replayed, history.Events)
		}
		run, err := s.Run(id)
		if err != nil || run.Result["rows"] != 4.0 || run.Name != "trial.csv: fit" || !run.Mine || run.Finished.Before(run.Started) {
			t.Errorf("got %+v, %v", run, err)
		}
		var list struct{ Runs []client.Run }
		s.ok(s.Call("GET", "/api/runs?q=TRIAL+loose", "", &list))
		if len(list.Runs) != 1 || list.Runs[0].Result["evidence"] == nil || list.Runs[0].Result["settings"] != nil {
			t.Errorf("the list should have the run, with its result cut short: %+v", list)
		}
	})
}

func TestCancelRenameAndDelete(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		s := startSite(t, data)
		dataset := s.id(s.Upload("trial.csv", []byte(smallCSV)))
		id, other := s.id(s.Start(dataset, `"model":"block"`)), s.id(s.Start(dataset, `"model":"block"`))
		for range 2 {
			if state := s.object("POST", "/api/runs/"+id+"/cancel", "")["state"]; state != "cancelled" {
				t.Errorf("it is %v", state)
			}
		}
		s.object("PATCH", "/api/runs/"+id, `{"name":" Second try "}`)
		s.object("PATCH", "/api/datasets/"+dataset, `{"name":"Doses"}`)
		if run, _ := s.Run(id); run.Name != "Second try" || run.DatasetName != "Doses" || s.count("runs?q=second+doses") != 1 {
			t.Errorf("got %+v", run)
		}
		s.object("DELETE", "/api/runs/"+id, "")
		if runs := s.object("GET", "/api/datasets/"+dataset, "")["runs"]; runs != 1.0 {
			t.Errorf("the data set counts %v runs", runs)
		}
		s.object("DELETE", "/api/datasets/"+dataset, "")
		s.refused(s.Call("GET", "/api/runs/"+other, "", nil), 404, "no run")
		s.refused(s.Watch(t.Context(), other, nil), 404, "")
	})
}

func TestACorrectionNeverChangesARun(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	dataset := s.id(s.Upload("trial.csv", []byte(smallCSV)))
	corrected := s.object("PATCH", "/api/datasets/"+dataset, `{"options":{"missing":["-200"]}}`)
	if missing := corrected["columns"].([]any)[0].(map[string]any)["missing"]; missing != 1.0 {
		t.Errorf("%v values are missing, want 1", missing)
	}
	inherits, overrides := s.id(s.Start(dataset, `"seed":1`)), s.id(s.Start(dataset, `"missing":["4"]`))
	s.refused(s.Call("PATCH", "/api/datasets/"+dataset, `{"options":{"numbers":["absent"]}}`, nil), 400, "absent")
	s.object("GET", "/api/datasets/"+dataset, "")
	s.object("PATCH", "/api/datasets/"+dataset, `{"options":{}}`)
	for id, want := range map[string]string{inherits: "[-200]", overrides: "[4]"} {
		if run, _ := s.Run(id); fmt.Sprint(run.Settings["missing"]) != want {
			t.Errorf("the run's settings are %v, want missing %s", run.Settings, want)
		}
	}
	if _, original, _ := s.Fetch("GET", "/api/datasets/"+dataset+"/file", "", nil); string(original) != smallCSV {
		t.Errorf("the file is now %q", original)
	}
}

func TestBadRequestsNameTheCause(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		s := startSite(t, data)
		run := "/api/runs/" + s.id(s.Start("sample:pima", `"model":"block"`))
		for _, c := range []struct {
			method, path, body string
			status             int
			words              string
		}{
			{"POST", "/api/runs", ``, 400, "JSON object"},
			{"POST", "/api/runs", `null`, 400, "JSON object"},
			{"POST", "/api/runs", `{"dataset":"sample:pima"} x`, 400, "JSON object"},
			{"POST", "/api/runs", `{}`, 400, "[dataset]"},
			{"POST", "/api/runs", `{"dataset":7}`, 400, "[dataset]"},
			{"POST", "/api/runs", `{"dataset":"gone\u0000"}`, 404, "no data set"},
			{"POST", "/api/runs", `{"dataset":"sample:pima","ordre":2}`, 400, "[ordre]"},
			{"POST", "/api/runs", `{"dataset":"sample:pima","order":1}`, 400, "[order]"},
			{"POST", "/api/runs", `{"name":"` + strings.Repeat("x", 1<<20) + `"}`, 413, "1 MB"},
			{"PATCH", run, `{"name":" "}`, 400, "[name]"},
			{"PATCH", run, `{"name":"` + strings.Repeat("é", 201) + `"}`, 400, "200 characters"},
			{"PATCH", run, `{"name":[]}`, 400, "[name]"},
			{"PATCH", run, `{"title":"a"}`, 400, "title"},
			{"POST", run + "/map", `{}`, 409, "finished fit"},
			{"GET", run + "/events", ``, 400, "WebSocket"},
			{"PUT", run, ``, 405, "PUT"},
			{"GET", "/api/runs/%00%ff", ``, 404, "no run"},
			{"GET", "/api/runs?limit=-1", ``, 400, "[limit]"},
			{"GET", "/api/nothing", ``, 404, "nothing at"},
			{"GET", "/static/", ``, 404, "no file"},
			{"DELETE", "/api/datasets/sample%3Apima", ``, 409, "sample"},
			{"POST", "/api/datasets", smallCSV, 400, "curl -F"},
		} {
			s.refused(s.Call(c.method, c.path, c.body, nil), c.status, c.words)
		}
		if n := s.count("runs"); n != 1 {
			t.Errorf("there are %d runs", n)
		}
	})
}

func formPart(name, content string) string {
	return fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=%q; filename=\"a.csv\"\r\n\r\n%s\r\n", name, content)
}

const (
	formType = "multipart/form-data; boundary=b"
	formEnd  = "--b--\r\n"
)

func TestABadUploadLeavesNothing(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		// Room for one small file, so the last upload fits only if the others left nothing.
		data.MaxBytes = int64(len(smallCSV))
		s := startSite(t, data)
		file := formPart("file", smallCSV)
		for _, c := range []struct {
			form   string
			status int
			words  string
		}{
			{formPart("file", "") + formEnd, 400, "empty"},
			{formPart("other", smallCSV) + formEnd, 400, `field "file"`},
			{file[:len(file)-10], 400, "broke off"},
			{file + file + formEnd, 400, "one file"},
			{formPart("options", `{"delimiter":"tab"}`) + file + formEnd, 400, "delimiter"},
			{formPart("file", strings.Repeat(smallCSV, 200_000)) + formEnd, 507, "--max-storage"},
		} {
			_, _, err := s.Fetch("POST", "/api/datasets", formType, strings.NewReader(c.form))
			s.refused(err, c.status, c.words)
		}
		_, answer, err := s.Fetch("POST", "/api/datasets", formType, strings.NewReader(file+formPart("options", `{"missing":["1"]}`)+formEnd))
		if err != nil || !bytes.Contains(answer, []byte(`"options":{"missing":["1"]}`)) || s.count("datasets") != 1 {
			t.Errorf("got %.300s, %v", answer, err)
		}
	})
}

func TestAnOversizedUploadIsRefusedBeforeItIsSent(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	conn, err := net.Dial("tcp", strings.TrimPrefix(s.URL, "http://"))
	s.ok(err)
	defer conn.Close()
	fmt.Fprintf(conn, "POST /api/datasets HTTP/1.1\r\nHost: localhost\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n", formType, 1<<30)
	response, err := http.ReadResponse(bufio.NewReader(conn), nil)
	s.ok(err)
	defer response.Body.Close()
	if response.StatusCode != http.StatusRequestEntityTooLarge {
		t.Errorf("got %s", response.Status)
	}
}

func TestAFileNameStaysText(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	name := url.PathEscape("C:\\x\\<img src=x>\"; é\r\nSet-Cookie: a=\u202eb.csv")
	form := "--b\r\nContent-Disposition: form-data; name=file; filename*=utf-8''" + strings.NewReplacer("=", "%3D", ":", "%3A").Replace(name) + "\r\n\r\n" + smallCSV + "\r\n" + formEnd
	_, answer, err := s.Fetch("POST", "/api/datasets", formType, strings.NewReader(form))
	s.ok(err)
	var added struct{ ID, Name string }
	s.ok(json.Unmarshal(answer, &added))
	if added.Name != `<img src=x>"; éSet-Cookie: a=b.csv` || bytes.Contains(answer, []byte("<img")) {
		t.Errorf("got %.200s", answer)
	}
	header, _, err := s.Fetch("GET", "/api/datasets/"+added.ID+"/file", "", nil)
	s.ok(err)
	kind, params, err := mime.ParseMediaType(header.Get("Content-Disposition"))
	if err != nil || kind != "attachment" || params["filename"] != "_img src=x__; éSet-Cookie_ a=b.csv" {
		t.Errorf("got %v, %v", header, err)
	}
}

func TestADeadViewerHoldsUpNobody(t *testing.T) {
	storetest.Each(t, func(t *testing.T, data store.Config) {
		s := startSite(t, data)
		// 20 MB is more than the sockets' buffers hold.
		id := s.id(s.Start("sample:pima", `"model":"flood","batch_size":200`))
		dead, err := s.Dial(t.Context(), id)
		s.ok(err)
		defer dead.Close()
		seen := map[string]int{}
		s.ok(s.Watch(t.Context(), id, func(event client.Event) { seen[event.Type]++ }))
		if seen["progress"] != 200 || seen["result"] != 1 {
			t.Errorf("the other viewer saw %v", seen)
		}
	})
}

func TestSocketsCloseWithAReason(t *testing.T) {
	s := startSite(t, storetest.SQLite(t))
	id := s.id(s.Start("sample:pima", `"model":"block"`))
	talker, err := s.Dial(t.Context(), id)
	s.ok(err)
	defer talker.Close()
	for err = talker.WriteMessage(websocket.TextMessage, make([]byte, 2000)); err == nil; {
		_, _, err = talker.ReadMessage()
	}
	if !websocket.IsCloseError(err, websocket.CloseMessageTooBig) {
		t.Errorf("a long message gave %v", err)
	}

	err = s.Watch(t.Context(), id, func(client.Event) { go s.stop() })
	if !websocket.IsCloseError(err, websocket.CloseServiceRestart) {
		t.Errorf("stopping the server gave %v", err)
	}
}

func TestAClassifiersMapCanBeRedrawn(t *testing.T) {
	s := site{Client: client.New(apptest.Start(t)), t: t}
	id := s.id(s.Start("sample:pima532", `"seed":1`))
	run, err := s.Await(t.Context(), id)
	if err != nil || !strings.HasPrefix(run.Command, "sandwich fit sample:pima532 ") || run.Result["model"] != "logit" {
		t.Fatalf("a sample should bring its own model, as on the command line: %+v, %v", run, err)
	}
	var maps fit.Maps
	s.ok(s.Call("POST", "/api/runs/"+id+"/map", `{"map":["ped","npreg"]}`, &maps))
	if maps.Map.X.Label != "ped" || len(maps.Heatmaps) == 0 || len(maps.Heatmaps[0].Mean) != maps.Map.X.Cells*maps.Map.Y.Cells {
		t.Errorf("got the layout %+v and %d maps", maps.Map.X, len(maps.Heatmaps))
	}
	s.refused(s.Call("POST", "/api/runs/"+id+"/map", `{"map":["ped","absent"]}`, nil), 400, "absent")
}
