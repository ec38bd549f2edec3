package service

import (
	"log/slog"
	"os"

	"github.com/ruinwatch/ruinwatch/internal/settings"
)

// LoadSettings reads a settings file that a monitor can run with: its receivers' secrets are in the environment.
func LoadSettings(path string, log *slog.Logger) (*settings.Settings, error) {
	loaded, err := settings.Load(path)
	if err != nil {
		return nil, err
	}
	for _, doubt := range loaded.Doubts {
		log.Warn("the settings are in force, but `monitor check` refuses them", "file", path, "mistake", doubt)
	}
	return loaded, loaded.CheckSecrets()
}

// ReloadOn reads the settings file again at each signal, until the service stops. A bad file leaves the old settings in force.
func (s *Service) ReloadOn(signals <-chan os.Signal, path string) {
	s.tasks.Go(func() {
		for {
			select {
			case <-s.ctx.Done():
				return
			case <-signals:
				s.reload(path)
			}
		}
	})
}

func (s *Service) reload(path string) {
	if path == "" {
		s.config.Log.Warn("there are no settings to reload, as --config names no file")
		return
	}
	loaded, err := LoadSettings(path, s.config.Log)
	if err == nil {
		err = s.Store.PublishSettings(s.ctx, loaded.Source)
	}
	if err != nil {
		s.settingsLoaded.Set(0)
		s.config.Log.Error("the settings were not reloaded, and the old ones stay in force", "error", err)
		return
	}
	s.settingsLoaded.Set(1)
	s.config.Log.Info("reloaded the settings", "file", path)
}
