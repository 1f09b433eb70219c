import { expose } from 'comlink';
import { CueDecoder } from '../media/web/cue-decoder';

expose(CueDecoder);
