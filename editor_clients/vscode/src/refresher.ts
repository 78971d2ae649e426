const PAUSE_MS = 80;

/** Runs a refresh once events pause, and never two at once, so that typing does not queue up requests. */
export class Refresher {
  private timer: NodeJS.Timeout | undefined;
  private running = false;

  constructor(private readonly refresh: () => Promise<void>) {}

  readonly schedule = (): void => {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.run(), PAUSE_MS);
  };

  dispose(): void {
    clearTimeout(this.timer);
  }

  private async run(): Promise<void> {
    if (this.running) return this.schedule();
    this.running = true;
    try {
      await this.refresh();
    } finally {
      this.running = false;
    }
  }
}
