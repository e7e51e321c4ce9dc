// Runs as a worker: a hidden tab's own timers may fire only once a minute.
setInterval(() => postMessage(null), 250);
