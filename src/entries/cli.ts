console.error("toolpost: no commands yet");
