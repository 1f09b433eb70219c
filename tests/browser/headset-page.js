// An emulated headset, whose eyes are drawn side by side on a canvas that can be read.
import { metaQuest3, XRDevice } from 'iwer';

const device = new XRDevice(metaQuest3, { stereoEnabled: true, ipd: 0 });
device.installRuntime({ forceInstall: true });
window.headset = device;

/** Each eye's view, as rows of RGBA from the top, once the player has drawn the next frame. */
window.eyes = () =>
  new Promise((resolve) =>
    device.activeSession.requestAnimationFrame(() => {
      const { context } = device.activeSession.renderState.baseLayer;
      const { width, height } = context.canvas;
      const copy = new OffscreenCanvas(width, height).getContext('2d');
      copy.drawImage(context.canvas, 0, 0);
      resolve([0, 1].map((eye) => copy.getImageData((eye * width) / 2, 0, width / 2, height)));
    }),
  );
