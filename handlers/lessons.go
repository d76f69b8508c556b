package handlers

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"sandwich/internal/analysis/lessons"
	"sandwich/web"
)

// lessonPage is a lesson with its place in the course.
type lessonPage struct {
	lessons.Lesson
	Number, Count  int
	Previous, Next *lessons.Lesson
}

func (s *server) mountLessons(r chi.Router) {
	course := lessons.List()
	r.Get("/learn", s.page(web.Page{Name: "learn", Section: "learn", Data: course}))
	for i, lesson := range course {
		page := lessonPage{Lesson: lesson, Number: i + 1, Count: len(course)}
		if i > 0 {
			page.Previous = &course[i-1]
		}
		if i+1 < len(course) {
			page.Next = &course[i+1]
		}
		r.Get("/learn/"+lesson.Slug, s.page(web.Page{Name: "lesson-" + lesson.Slug, Section: "learn", Data: page}))
	}
	r.Get("/api/lessons/{slug}", s.handle(s.answerLesson))
}

// answerLesson stores and queues nothing, so a control can be dragged freely.
func (s *server) answerLesson(w http.ResponseWriter, r *http.Request) error {
	work, err := lessons.Prepare(chi.URLParam(r, "slug"), r.URL.Query())
	if err != nil {
		return err
	}
	return s.compute(w, r, work)
}
