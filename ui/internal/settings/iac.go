package settings

import "time"

// IAC is the way to an IAC-500 controller.
type IAC struct {
	Host        string        `setting:"host"`
	Port        uint16        `setting:"port"`
	ReplyPort   uint16        `setting:"reply_port"`
	Bind        string        `setting:"bind"`
	Timeout     time.Duration `setting:"timeout"`
	Retries     uint8         `setting:"retries"`
	ReadOnly    bool          `setting:"read_only"`
	Controllers []Controller  `setting:"controllers"`
}

// Controller is a named controller. A port of zero is the general one.
type Controller struct {
	Name      string `setting:"name"`
	Host      string `setting:"host"`
	Port      uint16 `setting:"port"`
	ReplyPort uint16 `setting:"reply_port"`
	ReadOnly  bool   `setting:"read_only"`
}
